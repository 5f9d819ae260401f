package fixlog

import (
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// time returns when the message's event happened, or zero. A resend keeps the time of the original.
func (t *Translator) time() market.Time {
	for _, s := range [...]slot{transactTime, origSendingTime, sendingTime} {
		if !t.has(s) {
			continue
		}
		if at := t.calendar.timestamp(t.get(s)); at != 0 {
			return at
		}
		t.note("unreadable timestamp; the message's next best time is used")
	}
	if t.seenAt != 0 {
		return t.seenAt
	}
	logged, zoned, ok := t.message.LoggedAt()
	if !ok {
		return 0
	}
	if !zoned {
		t.note("message with no time of its own; the log's is used, and taken to be UTC")
	}
	return market.Time(logged)
}

// calendar remembers the last date that it read, which is nearly always the next one too.
type calendar struct {
	text [8]byte
	last market.Date
}

// date reads YYYYMMDD, or returns zero.
func (c *calendar) date(text []byte) market.Date {
	if len(text) != len(c.text) {
		return 0
	}
	if [8]byte(text) != c.text {
		c.text, c.last = [8]byte(text), parseDate(text)
	}
	return c.last
}

func parseDate(text []byte) market.Date {
	n := int(number(text))
	year, month, day := n/10000, time.Month(n/100%100), n%100
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if len(text) != 8 || year < 1980 || year > 2099 || midnight.Month() != month || midnight.Day() != day {
		return 0
	}
	return market.DateOf(midnight)
}

// timestamp reads YYYYMMDD-HH:MM:SS with any number of decimals, or returns zero.
func (c *calendar) timestamp(text []byte) market.Time {
	if len(text) < 17 || text[11] != ':' || text[14] != ':' {
		return 0
	}
	date := c.date(text[:8])
	hour, minute, second := twoDigits(text[9:]), twoDigits(text[12:]), twoDigits(text[15:])
	if date == 0 || hour > 23 || minute > 59 || second > 60 {
		return 0
	}
	nanos, rest := int64(0), text[17:]
	if len(rest) > 0 && rest[0] == '.' {
		digits := 0
		for rest = rest[1:]; len(rest) > 0 && rest[0]-'0' <= 9; rest = rest[1:] {
			if digits < 9 {
				nanos, digits = 10*nanos+int64(rest[0]-'0'), digits+1
			}
		}
		nanos *= nanosPerUnit[digits]
	}
	if len(rest) > 0 && string(rest) != "Z" {
		return 0
	}
	return market.Time((((int64(date)*24+hour)*60+minute)*60+second)*1e9 + nanos)
}

var nanosPerUnit = [...]int64{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// twoDigits returns 100 for anything else.
func twoDigits(text []byte) int64 {
	tens, units := text[0]-'0', text[1]-'0'
	if tens > 9 || units > 9 {
		return 100
	}
	return int64(10*tens + units)
}
