package textfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	clockSuffix = regexp.MustCompile(`(?i)(T|,? +(at +|@ *)?)\d{1,2}:\d\d.*$`)
	weekday     = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*`)
	ordinal     = regexp.MustCompile(`(?i)(\d)(st|nd|rd|th)\b`)
	datePart    = regexp.MustCompile(`\d+|[^\d\s\x{a0},./-]+`)
)

// Date reads a calendar day, as midnight UTC. Other cells of the file settle
// whether 01/02/2024 is in January or February.
// The error quotes the cell; the caller adds the place with Errorf.
func (r *Rows) Date(cell string) (time.Time, error) {
	monthFirst, dayFirst := DateReadings(cell)
	switch {
	case monthFirst.IsZero() && dayFirst.IsZero():
		return time.Time{}, fmt.Errorf("%s is not a date; write it as YYYY-MM-DD", Quote(cell))
	case dayFirst.IsZero() || dayFirst.Equal(monthFirst):
		return monthFirst, nil
	case monthFirst.IsZero():
		return dayFirst, nil
	}
	months, days := r.survey(&r.orders, func(cell string) (bool, bool) {
		if len(cell) < len("1/2/24") || plainNumber(cell, ".") != "" {
			return false, false // spares most cells the patterns
		}
		monthFirst, dayFirst := DateReadings(cell)
		return !monthFirst.IsZero(), !dayFirst.IsZero()
	})
	switch {
	case months > 0 && days == 0:
		return monthFirst, nil
	case days > 0 && months == 0:
		return dayFirst, nil
	}
	return time.Time{}, fmt.Errorf("%s is %w: it can mean %s or %s, and the file's other dates do not settle it; write it as YYYY-MM-DD",
		Quote(cell), ErrAmbiguous, monthFirst.Format(time.DateOnly), dayFirst.Format(time.DateOnly))
}

// DateReadings returns the day that text means to someone who writes the month
// first and to someone who writes the day first, for a caller with evidence of
// its own. An impossible reading is zero. The two agree for 2024-01-02,
// 20240102, "Tue Jan 2 2024", 2-Jan-24 and a spreadsheet's day number 45293.
// A time of day after the date is ignored.
func DateReadings(text string) (monthFirst, dayFirst time.Time) {
	text = clockSuffix.ReplaceAllString(text, "")
	text = ordinal.ReplaceAllString(weekday.ReplaceAllString(text, ""), "$1")
	var day time.Time
	switch p := datePart.FindAllString(strings.TrimSuffix(text, ".0"), 4); {
	case len(p) == 1 && len(p[0]) == 8:
		day = dayOf(p[0][:4], p[0][4:6], p[0][6:])
	case len(p) == 1 && len(p[0]) == 5 && allDigits(strings.TrimSuffix(text, ".0")):
		serial, _ := strconv.Atoi(p[0])
		day = time.Date(1899, time.December, 30+serial, 0, 0, 0, 0, time.UTC)
	case len(p) != 3:
	case !allDigits(p[0]):
		day = dayOf(p[2], p[0], p[1])
	case len(p[0]) == 4:
		day = dayOf(p[0], p[1], p[2])
	case !allDigits(p[1]):
		day = dayOf(p[2], p[1], p[0])
	case len(p[2]) == 2 && strings.Contains(text, "-"):
		// 24-01-02 could start with the year as well.
	default:
		return dayOf(p[2], p[0], p[1]), dayOf(p[2], p[1], p[0])
	}
	return day, day
}

func dayOf(year, month, day string) time.Time {
	layout := "2006 "
	if len(year) == 2 {
		layout = "06 "
	}
	if strings.EqualFold(month, "Sept") {
		month = "Sep"
	}
	for _, rest := range [...]string{"1 2", "Jan 2", "January 2"} {
		if t, err := time.Parse(layout+rest, year+" "+month+" "+day); err == nil {
			return t
		}
	}
	return time.Time{}
}
