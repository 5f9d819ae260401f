package ledger

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
)

// Summary is what an import did. Read is Recorded plus Duplicate plus Skipped,
// and each counts messages. It is complete after Commit.
type Summary struct {
	Venue string        `json:"venue"`
	Days  []market.Date `json:"days"` // those that the messages concern, in order
	Files int           `json:"files"`

	Read      int64 `json:"read"`
	Recorded  int64 `json:"recorded"`
	Duplicate int64 `json:"duplicate"`
	Skipped   int64 `json:"skipped"`

	// What was recorded. A message can hold several fills.
	Orders      int64 `json:"orders"`
	Cancels     int64 `json:"cancels"`
	Rejects     int64 `json:"rejects"`
	Fills       int64 `json:"fills"`
	Busts       int64 `json:"busts"`
	Corrections int64 `json:"corrections"`
	Others      int64 `json:"others"`

	// The counts of Duplicates add up to Duplicate, and those of Skips to Skipped.
	Duplicates []Remark `json:"duplicates"`
	Skips      []Remark `json:"skips"`
	// Notes are ambiguities and assumptions.
	Notes []Remark `json:"notes"`
}

// Remark is one reason or note, with how often it applied and the first places where.
type Remark struct {
	Text   string  `json:"text"`
	Count  int64   `json:"count"`
	Places []Place `json:"places"`
}

// Place is a line of a log or a frame of a capture.
type Place struct {
	File string `json:"file"`
	Line int64  `json:"line"`
}

const (
	placesMax = 20
	// Past this many different texts the rest share one Remark, since a text can quote the input.
	remarksMax = 200
	moreText   = "others, too many to list"
)

func remark(list *[]Remark, text string, at Place) {
	i := slices.IndexFunc(*list, func(r Remark) bool { return r.Text == text })
	switch {
	case i >= 0:
	case len(*list) >= remarksMax && text != moreText:
		remark(list, moreText, at)
		return
	default:
		i, *list = len(*list), append(*list, Remark{Text: text, Places: []Place{}})
	}
	r := &(*list)[i]
	if r.Count++; at.Line > 0 && len(r.Places) < placesMax && !slices.Contains(r.Places, at) {
		// Amendments are counted late and by their time, so a line can come after a later one.
		i := len(r.Places)
		for i > 0 && r.Places[i-1].File == at.File && r.Places[i-1].Line > at.Line {
			i--
		}
		r.Places = slices.Insert(r.Places, i, at)
	}
}

// Skip counts a message, or a piece of the present file, that yields no Record.
func (l *Ledger) Skip(reason string, line int64) {
	l.summary.Read++
	l.summary.Skipped++
	remark(&l.summary.Skips, reason, Place{l.file, line})
}

// Repeat counts a message that its reader knows to be a duplicate, such as the B feed's copy.
func (l *Ledger) Repeat(reason string, line int64) { l.repeat(reason, Place{l.file, line}) }

func (l *Ledger) repeat(reason string, at Place) {
	l.summary.Read++
	l.summary.Duplicate++
	remark(&l.summary.Duplicates, reason, at)
}

// count counts a message as recorded, unless there is a reason why it is a duplicate.
func (l *Ledger) count(repeat string, further bool, at Place) {
	switch {
	case further:
	case repeat != "":
		l.repeat(repeat, at)
	default:
		l.summary.Read++
		l.summary.Recorded++
	}
}

// Note tells the user of an ambiguity or an assumption. A line of 0 names no place.
func (l *Ledger) Note(text string, line int64) { remark(&l.summary.Notes, text, Place{l.file, line}) }

// Summary returns the counts since Open.
func (l *Ledger) Summary() Summary {
	s := l.summary
	s.Days = append([]market.Date{}, s.Days...)
	slices.Sort(s.Days)
	for _, list := range []*[]Remark{&s.Duplicates, &s.Skips, &s.Notes} {
		*list = append([]Remark{}, *list...)
	}
	return s
}
