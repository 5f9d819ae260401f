package meo

// Statuses that any response may carry.
const (
	OK         = ' '
	Undefined  = 'Z'
	Downgraded = '*'
)

// BulkInvalid is the status of a BulkResponse whose whole block was refused.
const BulkInvalid = 'R'

// The refusals in an ARMResponse.
const (
	ARMBadAction           = 'A'
	ARMBadMultiplier       = 'B'
	ARMMultipliersDisabled = 'C'
	ARMBadPercentage       = 'P'
	ARMBadPeriod           = 'D'
	ARMUnknownMPID         = 'M'
	ARMBadUnderlying       = 'U'
	ARMNoSuchSetting       = 'N'
)

// The refusals in an ARM2Response.
const (
	ARM2BadAction     = 'A'
	ARM2BadCount      = 'P'
	ARM2BadPeriod     = 'D'
	ARM2NotForEEM     = 'I'
	ARM2UnknownMPID   = 'M'
	ARM2BadUnderlying = 'U'
	ARM2NoSuchSetting = 'N'
)

// The refusals in an AssignResponse.
const (
	AssignBadAction     = 'A'
	AssignUnknownMPID   = 'M'
	AssignNotForEEM     = 'E'
	AssignOutsideWindow = 'T'
	AssignBadProduct    = 'I'
	AssignNotForPut     = 'P'
)

// The refusals in a SelfTradeResponse.
const (
	SelfTradeUnknownMPID       = 'M'
	SelfTradeNotForMarketMaker = 'E'
	SelfTradeBadAction         = 'A'
)

// The refusals in a MassCancelResponse.
const (
	MassCancelAlreadyPurged    = 'A'
	MassCancelNoSLAPCodes      = 'B'
	MassCancelSLAPWhileBlocked = 'D'
	MassCancelBadUnderlying    = 'U'
	MassCancelAlreadyCanceled  = 'N'
	MassCancelUnknownMPID      = 'M'
	MassCancelOutsideWindow    = 'C'
	MassCancelBadScope         = 'J'
	MassCancelSLAPDisabled     = 'X'
)

// The refusals in a ResetResponse.
const (
	ResetNoSLAPCodes          = 'B'
	ResetSLAPWhileBlocked     = 'D'
	ResetBadUnderlying        = 'U'
	ResetOutsideWindow        = 'C'
	ResetHeldByARM2Underlying = 'A'
	ResetUnknownMPID          = 'M'
	ResetHeldByARM2Firm       = 'F'
	ResetBadScope             = 'S'
	ResetSLAPDisabled         = 'X'
)

// The refusals in a SideResetResponse.
const (
	SideResetUnknownMPID = 'M'
	SideResetBadProduct  = 'C'
	SideResetBadSide     = 'S'
	SideResetNotEnabled  = 'E'
)
