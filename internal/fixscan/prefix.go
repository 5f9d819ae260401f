package fixscan

import "time"

// LoggedAt reads a date and time from the prefix, in nanoseconds since 1970.
// Unless zoned is set, the prefix named no zone and its clock was read as UTC.
// Only dates that begin with the year are read, since the others are ambiguous.
func (m *Message) LoggedAt() (nanos int64, zoned, ok bool) {
	for at, c := range m.Prefix {
		if isDigit(c) && (at == 0 || !isDigit(m.Prefix[at-1])) {
			if nanos, zoned, ok = stamp(m.Prefix[at:]); ok {
				break
			}
		}
	}
	return nanos, zoned, ok
}

func stamp(p []byte) (nanos int64, zoned, ok bool) {
	r := stampReader{p: p}
	year := r.number("", 4, 1970, 2200)
	month, day := r.number("-/.", 2, 1, 12), r.number("-/.", 2, 1, 31)
	hour, minute, second := r.number("-T _", 2, 0, 23), r.number(":", 2, 0, 59), r.number(":", 2, 0, 60)
	if r.failed || time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() != day {
		return 0, false, false
	}
	nanos = time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC).UnixNano()
	if r.accept(".,") {
		for unit := int64(1e8); len(r.p) > 0 && isDigit(r.p[0]); unit, r.p = unit/10, r.p[1:] {
			nanos += int64(r.p[0]-'0') * unit
		}
	}
	if r.accept("Z") {
		return nanos, true, true
	}
	r.accept(" ")
	if len(r.p) >= 3 && (string(r.p[:3]) == "UTC" || string(r.p[:3]) == "GMT") {
		r.p, zoned = r.p[3:], true
	}
	if behind := r.accept("-"); behind || r.accept("+") {
		offset := int64(r.number("", 2, 0, 14))*int64(time.Hour) + int64(r.number(":", 2, 0, 59))*int64(time.Minute)
		if r.failed {
			return nanos, false, true
		}
		if behind {
			offset = -offset
		}
		return nanos - offset, true, true
	}
	return nanos, zoned, true
}

type stampReader struct {
	p      []byte
	failed bool
}

func (r *stampReader) accept(choices string) bool {
	for i := range len(choices) {
		if len(r.p) > 0 && r.p[0] == choices[i] {
			r.p = r.p[1:]
			return true
		}
	}
	return false
}

// number reads a fixed number of digits, after one of the separators or none.
func (r *stampReader) number(separators string, width, least, most int) int {
	r.accept(separators)
	n, end := digits(r.p[:min(width, len(r.p))], 0)
	r.p, r.failed = r.p[end:], r.failed || end != width || n < least || n > most
	return n
}
