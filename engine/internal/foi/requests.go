package foi

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
)

// handle carries out a request. Its answer comes from the events that follow.
func (g *Gateway) handle(now market.Time, r *request) {
	r.class = g.classes[r.Symbol]
	r.series = g.series[seriesName{r.Symbol, r.Expiry, r.PutCall, r.Strike}]
	if r.Type == wire.TypeStatusRequest {
		g.status(now, r)
		return
	}
	if r.OrigClOrdID != "" {
		r.target = g.names[name{r.member, r.OrigClOrdID}]
	}
	why := g.screen(r)
	switch {
	case why != nil:
	case r.Type == wire.TypeNewOrder:
		why = g.enter(now, r)
	case r.Type == wire.TypeReplace:
		why = g.replace(now, r)
	case r.RequestType == wire.CancelOne:
		why = g.cancel(now, r)
	default:
		why = g.massCancel(now, r)
	}
	if why != nil {
		g.refuse(now, r, why)
	}
}

// screen applies the rules that orders, replaces and cancels share.
func (g *Gateway) screen(r *request) *wire.Refusal {
	_, used := g.names[name{r.member, r.ClOrdID}]
	switch {
	case r.member == 0:
		return wire.InvalidSenderSubID.Refusal()
	case used:
		return wire.DuplicateOrder.Refusal()
	case r.port.used >= g.options.Limits.Requests && r.Type != wire.TypeCancel:
		return wire.SystemUnavailable.Refusal()
	}
	return r.Refusal
}

func (g *Gateway) enter(now market.Time, r *request) *wire.Refusal {
	t, sender := &r.Terms, &g.members[r.member-1]
	switch {
	case r.class.desk == nil:
		return wire.UnknownSymbol.Refusal()
	case r.series == 0:
		return wire.UnknownOption.Refusal()
	case t.Origin == market.OriginMarketMaker:
		// The engine keeps the market maker named here from trading with its own firm.
		t.ClearingAccount = r.maker()
		if firm, ok := g.makers[t.ClearingAccount]; !ok || sender.Role == market.MarketMaker && firm != sender.Firm {
			return wire.InvalidClientID.Refusal()
		}
	case sender.Role == market.MarketMaker:
		return wire.SenderSubIDNotAnEEM.Refusal()
	}
	if t.ClientID = g.lastClientID + 1; r.port.cancelOnDisconnect {
		t.Instructions |= event.CancelOnDisconnect
	}
	r.class.desk.engine.Apply(now, &event.Enter{Member: r.member, Instrument: r.series, Terms: *t})
	return nil
}

// maker returns the MPID that a market maker's order gives in either of its two tags.
func (r *request) maker() string {
	_, _, client := r.Terms.Parties.Split()
	return cmp.Or(r.Terms.ClearingAccount, client)
}

func (g *Gateway) cancel(now market.Time, r *request) *wire.Refusal {
	if code := g.checkTarget(r); code != 0 {
		return code.Refusal()
	}
	o, t := r.target, &r.Terms
	o.desk.engine.Apply(now, &event.Cancel{
		Member: o.Member, Instrument: o.Instrument, Target: o.ClientID, Source: t.Source, ClientRef: t.ClientRef, Parties: t.Parties,
	})
	return nil
}

// An order keeps its ClientID, and whatever a replace cannot change, along its chain.
func (g *Gateway) replace(now market.Time, r *request) *wire.Refusal {
	code := g.checkTarget(r)
	if code == 0 {
		code = checkClearing(r)
	}
	if code != 0 {
		return code.Refusal()
	}
	o, asked := r.target, &r.Terms
	t := o.Terms
	t.ClientRef, t.Source, t.Text = asked.ClientRef, asked.Source, asked.Text
	t.Qty, t.Type, t.Price, t.TIF = asked.Qty, asked.Type, asked.Price, asked.TIF
	t.OpenClose, t.Covered = asked.OpenClose, cmp.Or(asked.Covered, t.Covered)
	_, _, client := o.Parties.Split()
	t.Parties = event.NewParties(r.OnBehalfOf, r.OnBehalfOfSub, client)
	o.desk.engine.Apply(now, &event.Replace{Enter: event.Enter{Member: o.Member, Instrument: o.Instrument, Terms: t}, Target: o.ClientID})
	return nil
}

// checkTarget returns why a cancel or a replace cannot have the order that it names, or zero.
func (g *Gateway) checkTarget(r *request) wire.Code {
	o := r.target
	if o == nil {
		for _, other := range r.port.members {
			if g.names[name{other, r.OrigClOrdID}] != nil {
				return wire.SenderSubIDMismatch
			}
		}
		return wire.UnknownOrder
	}
	year, month, day := r.Expiry.UTC().Date()
	itsYear, itsMonth, itsDay := o.Series.Expiry.UTC().Date()
	switch {
	case r.Symbol != wire.Root(o.Series):
		return wire.SymbolMismatch
	case r.Terms.Side != o.Side:
		return wire.SideMismatch
	case year != itsYear || month != itsMonth:
		return wire.MaturityMonthYearMismatch
	case day != itsDay:
		return wire.MaturityDayMismatch
	case r.PutCall != o.Series.PutCall:
		return wire.PutOrCallMismatch
	case r.Strike != o.Series.Strike:
		return wire.StrikePriceMismatch
	case o.over() || r.OrigClOrdID != o.ClientRef:
		return wire.TooLateToCancel
	}
	return 0
}

// checkClearing returns which of the terms that a replace must repeat it does not, or zero.
func checkClearing(r *request) wire.Code {
	o, t := r.target, &r.Terms
	_, _, client := o.Parties.Split()
	maker := o.Origin == market.OriginMarketMaker
	if maker {
		client = o.ClearingAccount
	}
	switch {
	case t.Origin != o.Origin:
		return wire.CustomerOrFirmMismatch
	case t.CMTA == 0 && o.CMTA != 0:
		return wire.MissingClearingFirm
	case t.CMTA != o.CMTA:
		return wire.ClearingFirmMismatch
	case t.ClearingAccount == "" && o.ClearingAccount != "" && !maker:
		return wire.MissingClearingAccount
	case t.ClearingAccount != "" && t.ClearingAccount != o.ClearingAccount:
		return wire.ClearingAccountMismatch
	case r.ClientID != "" && r.ClientID != client:
		return wire.ClientIDMismatch
	}
	return 0
}

func (g *Gateway) massCancel(now market.Time, r *request) *wire.Refusal {
	t, desks := &r.Terms, g.desks
	c := &event.CancelFIX{Kind: event.KindMassCancel, TIF: r.RequestType.TIF(), Source: t.Source, ClientRef: t.ClientRef, Parties: t.Parties}
	if r.RequestType.ByClass() {
		if r.class.desk == nil {
			return wire.UnknownSymbol.Refusal()
		}
		c.Class, c.Root, desks = r.class.id, r.Symbol, []*desk{r.class.desk}
	}
	if r.RequestType != wire.CancelFirm {
		c.Member = r.member
	}
	for _, d := range desks {
		if !d.ordersOpen {
			return wire.ExchangeClosed.Refusal()
		}
	}
	for _, d := range desks {
		d.engine.Apply(now, c)
	}
	// Journals are committed in order. If a crash cuts this one off, a resent request is carried out again.
	desks[len(desks)-1].note(now, r.port, noteUsed, r.MPID+" "+t.ClientRef)
	return nil
}
