package meoeq

// The times in force.
const (
	RegularHours = 'R'
	IOC          = 'I'
)

// The types of order. An unlocked peg does not trade while the NBBO is locked.
const (
	Limit               = '1'
	Market              = '2'
	MidpointPeg         = 'M'
	MidpointPegUnlocked = 'm'
	PrimaryPeg          = 'R'
	PrimaryPegUnlocked  = 'r'
)

// The modes of price sliding.
const (
	SlideOnce              = 'D'
	SlideOnceUnlessCrossed = 'C'
	SlideOften             = 'M'
	NoSliding              = 'N'
	SlidingNotApplicable   = 'Q'
)

// The capacities.
const (
	Agency            = 'A'
	Principal         = 'P'
	RisklessPrincipal = 'R'
)

// The statuses of a response that are no refusal.
const (
	OK      = ' '
	Pending = 'c' // a modify or cancel has gone on to the listing market
)

// The pending statuses and reasons of a notification.
const (
	NotPending       = ' '
	StillPending     = 'P'
	PendingRefused   = 'X'
	RefusedByPrimary = 'X'
)

// The scope and the actions of a MassCancel.
const (
	ScopeMPID            = 'M'
	ActionBlock          = 'B'
	ActionCancel         = 'M'
	ActionBlockAndCancel = 'X'
	ActionUnblock        = 'R'
)

// The statuses in a SystemState.
const (
	SystemStart     = 'S'
	SystemEnd       = 'C'
	SystemTestStart = '1'
	SystemTestEnd   = '2'
)

// The values in an Execution.
const (
	NewExecution = 'E'
	Corrected    = 'C'
	Busted       = 'X'
	CenterPearl  = 'H'
)

// The answers in a SymbolUpdate or a PriceUpdate.
const (
	Yes = 'Y'
	No  = 'N'
)
