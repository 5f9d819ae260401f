package fixsession

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"
)

const (
	clockSkewMax = 60 * time.Second
	heartbeatMax = 24 * 60 * 60 // seconds
)

// fault is what earns a message a session-level Reject.
type fault struct {
	reason Reason
	tag    int
	text   string
}

// check holds any message to the rules that all share.
func check(m *Message, now time.Time) *fault {
	for _, f := range m.Fields {
		if f.Tag == 0 {
			return &fault{InvalidTag, 0, "0 is not a tag"}
		} else if f.Value == "" {
			return &fault{EmptyTag, f.Tag, fmt.Sprintf("tag %d has no value", f.Tag)}
		}
	}
	var at quickfix.FIXUTCTimestamp
	switch value := m.Get(52); {
	case value == "":
		return &fault{MissingTag, 52, "SendingTime (52) is missing"}
	case at.Read([]byte(value)) != nil:
		return &fault{BadFormat, 52, "SendingTime (52) must be YYYYMMDD-HH:MM:SS.sss"}
	case now.Sub(at.Time).Abs() > clockSkewMax:
		return &fault{StaleTime, 52, "SendingTime (52) must be within 60 seconds of " + now.UTC().Format(timeLayout) + " UTC"}
	}
	return nil
}

// checkAdmin adds the rules of each administrative message.
func checkAdmin(m *Message, now time.Time) *fault {
	if f := check(m, now); f != nil {
		return f
	}
	switch m.Type {
	case "1":
		if m.Get(112) == "" {
			return &fault{MissingTag, 112, "TestReqID (112) is missing"}
		}
	case "2":
		first := checkNumber(m, 7, "BeginSeqNo", 1)
		if first != nil || number(m.Get(16)) == 0 {
			return first
		}
		return checkNumber(m, 16, "EndSeqNo", number(m.Get(7)))
	case "4":
		return checkNumber(m, 36, "NewSeqNo", 1)
	case "A":
		return cmp.Or(checkNumber(m, 108, "HeartBtInt", 1), checkLogon(m))
	}
	return nil
}

func checkNumber(m *Message, tag int, name string, least int) *fault {
	name = fmt.Sprintf("%s (%d)", name, tag)
	switch value := m.Get(tag); {
	case value == "":
		return &fault{MissingTag, tag, name + " is missing"}
	case number(value) < 0:
		return &fault{BadFormat, tag, name + " must be a number of up to nine digits"}
	case number(value) < least:
		return &fault{ValueIncorrect, tag, fmt.Sprintf("%s must be at least %d", name, least)}
	}
	return nil
}

func checkLogon(m *Message) *fault {
	switch raw, flag := [2]string{m.Get(95), m.Get(96)}, m.Get(141); {
	case m.Get(98) == "":
		return &fault{MissingTag, 98, "EncryptMethod (98) is missing"}
	case number(m.Get(108)) > heartbeatMax:
		return &fault{ValueIncorrect, 108, fmt.Sprintf("HeartBtInt (108) may be at most %d", heartbeatMax)}
	case raw != [2]string{} && raw != [2]string{"1", "1"}:
		return &fault{ValueIncorrect, 96, "send both 95=1 and 96=1 for cancel on disconnect, or neither"}
	case flag != "" && flag != "Y" && flag != "N":
		return &fault{BadFormat, 141, "ResetSeqNumFlag (141) must be Y or N"}
	case flag == "Y" && m.Seq != 1:
		return &fault{ValueIncorrect, 34, "MsgSeqNum (34) must be 1 with ResetSeqNumFlag (141)"}
	}
	return nil
}

// Reject posts a session-level Reject of m. tag is zero if none is at fault.
func (s *Session) Reject(m *Message, reason Reason, tag int, text string) {
	p := answer(m)
	if tag != 0 {
		p = Append(p, 371, strconv.Itoa(tag))
	}
	p = Append(Append(p, 373, strconv.Itoa(int(reason))), 58, text)
	s.Post(Origin{}, "3", p)
}

// refuse answers a message whose type the application does not accept.
func (s *Session) refuse(m *Message) {
	const applicationTypes = "6789BCDEFGHJKLMNPQRSTVWXYZabcdefghijklm" // FIX 4.2's
	switch {
	case m.Type == "j": // two sides could reject each other's rejects for ever
		s.log.Warn("the FIX client rejected a message", "message", m)
	case len(m.Type) == 1 && strings.Contains(applicationTypes, m.Type), m.Type == "CB", m.Type == "UCC":
		p := Append(answer(m), 379, cmp.Or(m.Get(11), m.Get(17), strconv.Itoa(m.Seq)))
		s.Post(Origin{}, "j", Append(Append(p, 380, "3"), 58, "Unsupported Message Type"))
	default:
		s.Reject(m, InvalidMsgType, 35, "Invalid MsgType")
	}
}

// answer starts a reject: m's route reversed, then its number and type.
func answer(m *Message) (p []byte) {
	for _, tags := range [][2]int{{50, 57}, {57, 50}, {128, 115}, {129, 116}} {
		p = Append(p, tags[0], m.Get(tags[1]))
	}
	return Append(Append(p, 45, strconv.Itoa(m.Seq)), 372, m.Type)
}
