package ledger

import (
	"cmp"
	"time"
)

// Why a message is a duplicate.
const (
	repeatSame     = "already recorded"
	repeatCopy     = "copy from another hop or session"
	repeatConflict = "ExecID already recorded with other terms"
)

const (
	noteCopy = "ambiguous: the same ExecID and order came under other CompIDs. It was taken for one fill on several hops and counted once; " +
		"if these are separate fills, import each session under its own --venue"
	noteRival = "ambiguous: two counterparties reported fills with the same ExecID and terms, and both were counted; " +
		"if one copies the other, import again with --shared-ids --replace"
	noteMember = "a fill is already recorded under another member, and stays there; " +
		"to change what names the member, import all of the day's files again with --replace"
	noteConflict     = "an ExecID came again with another symbol, price or size, and not as a correction; the first report stands"
	noteReused       = "a counterparty used one ExecID for different orders or symbols, and each fill was counted"
	noteAnonymous    = "fill with no ExecID; it repeats only an identical fill of another file, or one that is flagged as resent"
	notePriceRounded = "price rounded to six decimals; a fill keeps the source's digits in exact_price"
	noteUnpaired     = "a buy and a sell look like the two sides of one trade, but share no id, so `trades` counts both"
)

// Ids this long, together, are not the same by chance.
const tellingIDBytes = 10

// oneSession reports whether the same id in two facts can only mean the same thing.
func (l *Ledger) oneSession(a, b *fact) bool {
	return a.counterparty == b.counterparty && a.recipient == b.recipient || l.options.SharedIDs
}

// rivals reports whether two counterparties report to one recipient, so that neither relays the other.
func rivals(a, b *fact) bool { return a.recipient == b.recipient && a.counterparty != b.counterparty }

// relayed reports whether, of two facts with one key in different sessions, either can be a copy of the other.
func relayed(r *Record, a, b *fact) bool {
	chained := agree(a.recipient, b.counterparty) || agree(a.counterparty, b.recipient)
	fannedOut := a.counterparty == b.counterparty && a.ts == b.ts
	telling := len(r.OrderID)+max(len(r.ExecID), len(r.ClOrdID)) >= tellingIDBytes
	return !rivals(a, b) && (chained || fannedOut || telling)
}

// sameFill judges a fill against an earlier one with its ExecID.
func (l *Ledger) sameFill(r *Record, f, old *fact) (repeat, note string) {
	if old.kind != Fill || f.side != old.side || (f.leg || old.leg) && f.symbol != old.symbol {
		return "", ""
	}
	// A router can turn pence into pounds.
	sameAmount := f.qty == old.qty && (f.price == old.price || differ(f.currency, old.currency))
	sameTerms, session := sameAmount && f.symbol == old.symbol, l.oneSession(f, old)
	if native := f.native && old.native; native || session {
		otherOrder := differ(f.order, old.order) || differ(f.client, old.client) && !r.Resent && (!sameTerms || f.ts != old.ts)
		switch {
		case !sameAmount && f.symbol != old.symbol, otherOrder && !native:
			return "", noteReused
		case !sameTerms:
			return repeatConflict, noteConflict
		case f.counterparty != old.counterparty || f.recipient != old.recipient:
			return repeatCopy, ""
		case differ(f.member, old.member):
			return repeatSame, noteMember
		}
		return repeatSame, ""
	}
	order, client := agree(f.order, old.order), agree(f.client, old.client)
	alike := sameTerms && (order || client || f.ts == old.ts) || sameAmount && order && client
	switch {
	case !alike:
		return "", ""
	case !relayed(r, f, old):
		return "", noteRival
	case !sameTerms:
		return repeatConflict, noteConflict
	}
	return repeatCopy, noteCopy
}

// sameOrder judges an order or a cancel against an earlier one with its key.
func (l *Ledger) sameOrder(r *Record, f, old *fact) string {
	switch {
	case f.kind != old.kind || differ(f.order, old.order):
	case f.kind == Cancel && differ(f.qty, old.qty) && f.ts != old.ts: // a further reduction
	case l.oneSession(f, old) || f.native && old.native && f.order != 0:
		return repeatSame
	case f.order != 0 && relayed(r, f, old):
		return repeatCopy
	}
	return ""
}

// recall says why a record is a duplicate, and otherwise how many facts have its key and where to file it.
func (l *Ledger) recall(r *Record, f *fact) (repeat string, peers int, hash uint64) {
	found, hash := l.alike(f)
	var note string
	for _, i := range found {
		var remark string
		switch old := l.facts.at(i); {
		case f.anonymous:
			// With no id, two such messages in one file are two things, and each can be repeated once by another file.
			if old.kind == f.kind && old.side == f.side && old.member == f.member && !rivals(f, old) &&
				(r.Resent || old.ts == f.ts && !l.claimed.has(i)) {
				l.claimed.set(i)
				repeat = repeatSame
			}
		case f.kind == Fill:
			repeat, remark = l.sameFill(r, f, old)
		default:
			repeat = l.sameOrder(r, f, old)
		}
		if repeat != "" {
			note = remark
			break
		}
		note = cmp.Or(note, remark)
	}
	if note != "" {
		l.Note(note, r.Line)
	}
	return repeat, len(found), hash
}

// keep remembers a record of the present file.
func (l *Ledger) keep(f *fact, hash uint64) {
	if i := l.remember(f, hash); f.anonymous {
		l.claimed.set(i)
	}
}

// unpaired reports whether a fill looks like the other side of the last one in its symbol, under another trade id.
func unpaired(f, last *fact) bool {
	return f.side != last.side && f.qty == last.qty && f.price == last.price && f.counterparty == last.counterparty &&
		f.tradeID != last.tradeID && (f.trade == 0 || last.trade == 0) && time.Duration(f.ts-last.ts).Abs() <= time.Second
}
