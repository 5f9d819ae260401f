package meo

// The actions in requests and settings.
const (
	ActionSet       = 'S'
	ActionDelete    = 'D'
	ActionAssign    = 'A'
	ActionDesignate = 'D'
	ActionUnassign  = 'U'
)

// Who changed an ARMSetting.
const (
	SourceFirm     = 'T'
	SourceExchange = 'E'
)

// The events of ARM².
const (
	ARM2Triggered = 'T'
	ARM2Reset     = 'R'
)

// The scopes of a mass cancel or a reset.
const (
	ScopeAll  = 'A' // standard: blocks every order
	ScopeDay  = 'D' // hybrid: lets immediate orders through
	ScopeSLAP = 'S'
)

// The values in a SeriesUpdate.
const (
	Call      = 'C'
	Put       = 'P'
	Yes       = 'Y'
	No        = 'N'
	Active    = 'A'
	Inactive  = 'I'
	AnyMarket = 'E' // the OpeningMarket is whichever opens first
)

// The increments of a series, named for prices up to $3 and then above.
const (
	PennyPenny  = 'P'
	PennyNickel = 'N'
	NickelDime  = 'D'
)

// The statuses in a SystemState.
const (
	SystemStart             = 'S'
	SystemEnd               = 'C'
	SystemOrdersOpen        = 'P' // the live order window
	SystemOrdersClosed      = 'L'
	SystemAssignmentsOpen   = 'M'
	SystemAssignmentsClosed = 'E'
	SystemTestStart         = '1'
	SystemTestEnd           = '2'
)

// The statuses and reasons in an UnderlyingStatus.
const (
	TradingHalted     = 'H'
	TradingWillResume = 'R'
	TradingWillOpen   = 'O'
	Automatic         = 'A'
	Manual            = 'M'
)

// The values in an Execution. A CancelNotification also uses BinaryOrder.
const (
	BinaryOrder  = 'O'
	NewExecution = 'E'
	Maker        = 'M'
	Taker        = 'T'
	NeitherSide  = ' ' // as in an opening
)
