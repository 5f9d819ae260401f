package journal

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
)

// command moves a command's fields and returns its kind.
func (c *codec) command(command event.Command) byte {
	switch m := command.(type) {
	case *event.Enter:
		c.enter(m)
		return kindEnter
	case *event.SetAway:
		num(c, &m.Instrument)
		c.quote(&m.Quote)
		return kindSetAway
	case *event.Replace:
		num(c, &m.Target)
		c.enter(&m.Enter)
		return kindReplace
	case *event.Cancel:
		num(c, &m.Member)
		num(c, &m.Instrument)
		num(c, &m.Target)
		c.source(&m.Source)
		c.text(&m.ClientRef)
		c.text((*string)(&m.Parties))
		return kindCancel
	case *event.SetUnderlying:
		num(c, &m.Class)
		num(c, &m.Price)
		return kindSetUnderlying
	case *event.MassCancel:
		num(c, &m.Member)
		num(c, &m.Class)
		num(c, &m.Scope)
		num(c, &m.SLAP)
		return kindMassCancel
	case *event.Reset:
		num(c, &m.Member)
		num(c, &m.Class)
		c.flag(&m.Selective)
		num(c, &m.SLAP)
		return kindReset
	case *event.SetARM:
		num(c, &m.Member)
		num(c, &m.Class)
		c.flag(&m.Delete)
		num(c, &m.Percent)
		num(c, &m.Period)
		c.multipliers(&m.Multipliers)
		c.flag(&m.ByVenue)
		return kindSetARM
	case *event.SetStatus:
		num(c, &m.Class)
		num(c, &m.State)
		c.flag(&m.Manual)
		num(c, &m.Expected)
		return kindSetStatus
	case *event.List:
		num(c, &m.ID)
		c.instrument(&m.Instrument)
		return kindList
	case *event.Refuse:
		num(c, &m.Request)
		num(c, &m.Reason)
		num(c, &m.Class)
		c.enter(&m.Enter)
		return kindRefuse
	case *event.ResetSide:
		num(c, &m.Member)
		num(c, &m.Instrument)
		num(c, &m.Side)
		return kindResetSide
	case *event.SetARM2:
		num(c, &m.Member)
		num(c, &m.Class)
		c.flag(&m.Delete)
		num(c, &m.Count)
		num(c, &m.Period)
		c.flag(&m.ByVenue)
		return kindSetARM2
	case *event.Assign:
		num(c, &m.Member)
		num(c, &m.Instrument)
		c.flag(&m.Delete)
		return kindAssign
	case *event.SetSelfTrade:
		num(c, &m.Member)
		c.flag(&m.Delete)
		return kindSetSelfTrade
	case *event.Purge:
		num(c, &m.Member)
		num(c, &m.Class)
		num(c, &m.Kind)
		num(c, &m.Response)
		num(c, &m.Measure)
		num(c, &m.Value)
		num(c, &m.Limit)
		num(c, &m.Period)
		c.flag(&m.FIX)
		return kindPurge
	case *event.Release:
		num(c, &m.Member)
		num(c, &m.Class)
		num(c, &m.Kind)
		c.flag(&m.FIX)
		return kindRelease
	case *event.SetRelief:
		num(c, &m.Class)
		num(c, &m.Multiplier)
		return kindSetRelief
	case *event.SetSeries:
		num(c, &m.Instrument)
		num(c, &m.State)
		return kindSetSeries
	case *event.Amend:
		num(c, &m.Action)
		num(c, &m.Price)
		num(c, &m.Qty)
		num(c, &m.Fill.Seq)
		num(c, &m.Fill.Time)
		c.executed(&m.Fill)
		return kindAmend
	case *event.SetOpenElsewhere:
		num(c, &m.Member)
		num(c, &m.Orders)
		num(c, &m.Contracts)
		return kindSetOpenElsewhere
	case *event.CancelFIX:
		num(c, &m.Kind)
		num(c, &m.Member)
		num(c, &m.Class)
		c.text(&m.Root)
		num(c, &m.TIF)
		c.source(&m.Source)
		c.text(&m.ClientRef)
		c.text((*string)(&m.Parties))
		return kindCancelFIX
	case *event.Note:
		num(c, &m.Port)
		c.text(&m.Text)
		return kindNote
	case *event.SetRisk:
		num(c, &m.Action)
		c.metric(&m.Metric)
		return kindSetRisk
	case *event.ReportRisk:
		c.risk(&m.Reading)
		return kindReportRisk
	case *event.SetConditions:
		num(c, &m.Instrument)
		c.conditions(&m.Conditions)
		return kindSetConditions
	case *event.Answer:
		num(c, &m.Order)
		num(c, &m.Reply)
		num(c, &m.Price)
		num(c, &m.Qty)
		num(c, &m.Center)
		return kindAnswer
	case *event.PurgeGroup:
		num(c, &m.Member)
		num(c, &m.Group)
		c.flag(&m.Cancel)
		c.flag(&m.Block)
		return kindPurgeGroup
	case *event.CancelPort:
		num(c, &m.Port)
		num(c, &m.Kind)
		return kindCancelPort
	}
	panic(fmt.Sprintf("journal: no record for %T", command))
}

func (c *codec) enter(m *event.Enter) {
	num(c, &m.Member)
	num(c, &m.Instrument)
	c.terms(&m.Terms)
}
