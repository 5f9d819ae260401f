package initiator

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/internal/fixscan"
)

func (s *session) receive(m *fixscan.Message) error {
	if m.Line = number(m, 34); m.Line == 0 {
		return brokenf("a message has no MsgSeqNum (34)")
	}
	if !s.loggedOn {
		return s.logOn(m)
	}
	// Requests are answered even out of sequence, or each side could wait for the other.
	var err error
	fresh := string(m.Get(43)) != "Y"
	switch msgType := string(m.Get(35)); {
	case msgType == "1" && fresh:
		err = s.send("0", field{112, string(m.Get(112))})
	case msgType == "2" && fresh:
		err = s.fillGap(number(m, 7))
	case msgType == "3" && fresh:
		s.Log.Warn("the venue rejected a message", "seq", number(m, 45), "text", s.text(m))
	case msgType == "4" && string(m.Get(123)) != "Y":
		return s.jump(number(m, 36))
	case msgType == "A" && fresh:
		return brokenf("the venue logged on again, to reset the numbers")
	case msgType == "5" && fresh:
		if s.leaving.IsZero() {
			err = s.send("5")
		}
		return cmp.Or(err, brokenf("the venue logged out: %q", s.text(m)))
	}
	switch {
	case err != nil:
		return err
	case m.Line == s.expected:
		return s.advance(m)
	case m.Line > s.expected && s.gapOpen():
		s.awaited = max(s.awaited, m.Line) // the resend has no end, so it will bring this too
	case m.Line > s.expected:
		return s.askFrom(s.expected, m.Line)
	case fresh && string(m.Get(35)) != "4":
		return brokenf("the venue's numbers fell from %d to %d", s.expected-1, m.Line)
	}
	return nil
}

// advance takes the message whose turn it is.
func (s *session) advance(m *fixscan.Message) error {
	if s.proving {
		if s.proving = false; placeOf(m) != s.taken {
			return s.startOver(s.awaited)
		}
		s.expected++
		return nil
	}
	s.expected, s.advanced = s.expected+1, s.heard
	switch string(m.Get(35)) {
	case "4":
		s.expected = max(s.expected, number(m, 36))
	case "0", "1", "2", "3", "5", "A":
	default:
		if err := s.recorder.Take(m); err != nil {
			return err
		}
		if s.taken = placeOf(m); s.due.IsZero() {
			s.due = s.heard.Add(s.CommitEvery)
		}
	}
	return nil
}

// jump obeys a Sequence Reset, by which the venue says that it cannot resend.
func (s *session) jump(next int64) error {
	if next > s.expected {
		s.Log.Warn("the venue skipped messages for good; reconcile against its own file", "from", s.expected, "to", next-1)
		s.expected, s.proving = next, false
	}
	return nil
}

// startOver asks for the whole of a sequence that is not the one last recorded.
func (s *session) startOver(reached int64) error {
	s.taken = place{}
	if reached == 1 {
		s.expected = 2
		return nil
	}
	return s.askFrom(1, reached)
}

func (s *session) logOn(m *fixscan.Message) error {
	switch msgType := string(m.Get(35)); {
	case msgType == "5":
		return s.refused(m)
	case msgType != "A":
		return brokenf("the Logon was answered by a message of type %q", msgType)
	case !strings.EqualFold(string(m.Get(49)), s.Target) || !strings.EqualFold(string(m.Get(56)), s.Sender):
		return fmt.Errorf("%s answered as %q to %q; check the address and both CompIDs", s.Host, m.Get(49), m.Get(56))
	}
	s.loggedOn, s.logons, s.loggedOnAt = true, s.logons+1, s.heard
	if s.taken.Seq == 0 || m.Line <= s.taken.Seq {
		s.Log.Info("logged on", "session", s.String())
		return s.startOver(m.Line)
	}
	s.Log.Info("logged on", "session", s.String(), "resuming_after", s.taken.Seq)
	s.proving = true
	return s.askFrom(s.taken.Seq, m.Line)
}

var expecting = regexp.MustCompile(`(?i)expect(?:ing|ed)\W{1,3}(\d{1,9})`)

// refused reads a Logout that answers the Logon. One cause can be mended: the
// venue has seen higher numbers than ours, and says which it wants.
func (s *session) refused(m *fixscan.Message) error {
	wanted := number(m, 789)
	if found := expecting.FindSubmatch(m.Get(58)); found != nil && wanted == 0 {
		wanted, _ = strconv.ParseInt(string(found[1]), 10, 64)
	}
	if wanted > s.store.Sent+1 {
		s.store.Sent = wanted - 1
		return brokenf("the venue expects message %d", wanted)
	}
	return fmt.Errorf("%s refused the Logon: %q; check the address's settings and the password", s.Host, s.text(m))
}

// text returns Text (58) fit for a log, should the venue have echoed the password.
func (s *session) text(m *fixscan.Message) string {
	if s.Password == "" {
		return string(m.Get(58))
	}
	return strings.ReplaceAll(string(m.Get(58)), s.Password, "***")
}
