package market

import (
	"fmt"
	"time"
	_ "time/tzdata" // trading hours must not depend on the host's zone files

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/us"
)

// Time counts nanoseconds since the Unix epoch, UTC.
type Time int64

// Add returns the time d later.
func (t Time) Add(d time.Duration) Time { return t + Time(d) }

// Date is a calendar day in New York, counted from 1970-01-01.
type Date int32

// NewYork is the zone of trading dates and hours.
var NewYork = func() *time.Location {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		panic(err)
	}
	return zone
}()

const secondsPerDay = 24 * 60 * 60

// DateOf returns the calendar day that t shows in its own zone.
func DateOf(t time.Time) Date {
	y, m, d := t.Date()
	return Date(time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// ParseDate reads YYYY-MM-DD, in the years 1980 to 2099.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1980 || t.Year() > 2099 {
		return 0, fmt.Errorf("%q is not a date from 1980 to 2099 written as YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

// UTC returns the date as midnight UTC, for formatting and weekday arithmetic.
func (d Date) UTC() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

func (d Date) String() string { return d.UTC().Format(time.DateOnly) }

// MarshalText writes YYYY-MM-DD.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads whatever MarshalText wrote.
func (d *Date) UnmarshalText(text []byte) error {
	t, err := time.Parse(time.DateOnly, string(text))
	*d = DateOf(t)
	return err
}

// At returns the moment when New York's clocks show the given time of day.
func (d Date) At(clock time.Duration) Time {
	y, m, day := d.UTC().Date()
	return Time(time.Date(y, m, day, 0, 0, int(clock/time.Second), int(clock%time.Second), NewYork).UnixNano())
}

// A New Year's Day that falls on Saturday is not observed by the exchanges.
var holidays = []*cal.Holiday{
	us.NewYear.Clone(&cal.Holiday{Observed: []cal.AltDay{{Day: time.Sunday, Offset: 1}}}),
	us.MlkDay, us.PresidentsDay, aa.GoodFriday, us.MemorialDay,
	us.Juneteenth.Clone(&cal.Holiday{StartYear: 2022}),
	us.IndependenceDay, us.LaborDay, us.ThanksgivingDay, us.ChristmasDay,
}

// Trades reports whether d is a weekday and not a scheduled market holiday.
// Unscheduled closures are not known.
func (d Date) Trades() bool {
	day := d.UTC()
	for _, h := range holidays {
		if _, observed := h.Calc(day.Year()); !observed.IsZero() && DateOf(observed) == d {
			return false
		}
	}
	return !cal.IsWeekend(day)
}

// LastTradingDay returns d, or else the nearest earlier trading day.
func (d Date) LastTradingDay() Date {
	for !d.Trades() {
		d--
	}
	return d
}

// AddTradingDays returns the trading day n after d, or before it if n is
// negative. For zero it is d, or else the nearest later trading day.
func (d Date) AddTradingDays(n int) Date {
	step := Date(1)
	if n < 0 {
		step, n = -1, -n
	}
	for n > 0 || !d.Trades() {
		if d += step; d.Trades() {
			n--
		}
	}
	return d
}

// Hours returns the regular session. It ends at 13:00 on 3 July, the day
// after Thanksgiving and 24 December.
func (d Date) Hours() (opens, closes Time) {
	year, month, day := d.UTC().Date()
	thanksgiving, _ := us.ThanksgivingDay.Calc(year)
	end := 16 * time.Hour
	if month == time.July && day == 3 || month == time.December && day == 24 || d == DateOf(thanksgiving)+1 {
		end = 13 * time.Hour
	}
	return d.At(9*time.Hour + 30*time.Minute), d.At(end)
}
