package listings

import (
	"regexp"
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	for _, s := range scenarios(f) {
		f.Add(s.file)
	}
	valid := regexp.MustCompile(`^[A-Z0-9.]{1,11}/[A-Z0-9][A-Z0-9 ]{5}\d{6}[CP]\d{8}$`)
	f.Fuzz(func(t *testing.T, file string) {
		path := save(t, file)
		l, err := Read(path)
		if err != nil {
			if !strings.HasPrefix(err.Error(), path+":") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		for _, s := range l.Series {
			if !valid.MatchString(s.Underlying+"/"+s.Symbol) || s.Strike <= 0 || s.Multiplier <= 0 ||
				s.Bid < 0 || s.Ask < 0 || s.Ask > 0 && s.Bid > s.Ask {
				t.Fatalf("invalid series %+v", s)
			}
		}
		roundTrip(t, l)
	})
}
