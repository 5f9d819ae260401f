package fixsession_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// spell frames a message, with HEAD for the usual header fields and NOW for the time.
func spell(fields string) []byte {
	at := func(d time.Duration) string { return time.Now().Add(d).UTC().Format("20060102-15:04:05") }
	fields = strings.ReplaceAll(fields, "HEAD", "49=FIRM|56=Pearl|52=NOW")
	return fixtest.Frame(strings.NewReplacer("NOW", at(0), "RECENT", at(-45*time.Second), "STALE", at(-62*time.Second), "EARLY", at(90*time.Second)).Replace(fields))
}

func raw(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\x01")) }

func TestFrameMatchesAWorkedExample(t *testing.T) {
	// The bytes before the trailer add up to 929, which is 161 more than 3 × 256.
	if got := fixsession.Frame([]byte("x"), raw("35=0|")); !bytes.Equal(got, raw("x8=FIX.4.2|9=5|35=0|10=161|")) {
		t.Errorf("got %q", got)
	}
}

func TestGarbledMessagesEndTheConnection(t *testing.T) {
	type garbled struct {
		bytes []byte
		text  string
	}
	each(t, map[string]garbled{
		"not FIX":           {raw("hi"), "garbled message: it must start"},
		"another version":   {raw("8=FIX.4.4|9=5|35=0|10=163|"), "garbled message: it must start"},
		"no length":         {raw("8=FIX.4.2|9=|"), "garbled message: BodyLength"},
		"negative length":   {raw("8=FIX.4.2|9=-5|"), "garbled message: BodyLength"},
		"endless length":    {raw("8=FIX.4.2|9=00000000000"), "garbled message: BodyLength"},
		"too long":          {raw("8=FIX.4.2|9=8193"), "message too long"},
		"short length":      {raw("8=FIX.4.2|9=4|35=0|10=160|"), "garbled message: a three-digit"},
		"wrong checksum":    {raw("8=FIX.4.2|9=5|35=0|10=162|"), "garbled message: CheckSum (10) should be 161"},
		"type out of place": {spell("34=3|35=D|HEAD"), "garbled message: MsgType"},
		"no number":         {spell("35=D|HEAD"), "garbled message: MsgSeqNum"},
		"empty number":      {spell("35=D|34=|HEAD"), "garbled message: MsgSeqNum"},
		"two numbers":       {spell("35=D|34=3|34=4|HEAD"), "garbled message: tag 34"},
		"early trailer":     {spell("35=D|34=3|HEAD|10=000|11=b"), "garbled message: tag 10"},
		"not a field":       {spell("35=D|34=3|HEAD|x=1"), "garbled message: the field"},
		"number too low":    {spell("35=D|34=1|HEAD|11=b"), "MsgSeqNum too low"},
		"second Logon":      {spell("35=A|34=3|HEAD|98=0|108=30"), "a Logon was sent"},
	}, func(_ *testing.T, v *venue, g garbled) {
		c := v.logon()
		c.Send("D", "11=a")
		c.Expect("11=a")
		c.SendRaw(g.bytes)
		c.Expect("35=5|58=" + g.text + "*")
		c.ExpectEnd()
		v.called("out")
		c = v.dial(3)
		c.Logon("")
		c.Send("D", "11=c")
		c.Expect("11=c")
	})
}

func TestAnswersThatKeepTheConnection(t *testing.T) {
	each(t, map[string][2]string{
		"recent":             {"35=D|34=2|49=FIRM|56=Pearl|52=RECENT|11=a", "35=8|11=a"},
		"stale":              {"35=D|34=2|49=FIRM|56=Pearl|52=STALE|50=MPID|57=TEST|11=a", "35=3|45=2|371=52|372=D|373=10|50=TEST|57=MPID"},
		"from the future":    {"35=D|34=2|49=FIRM|56=Pearl|52=EARLY|11=a", "35=3|373=10"},
		"no time":            {"35=D|34=2|49=FIRM|56=Pearl|11=a", "35=3|371=52|373=1"},
		"not a time":         {"35=D|34=2|49=FIRM|56=Pearl|52=noon|11=a", "35=3|371=52|373=6"},
		"no value":           {"35=D|34=2|HEAD|11=a|44=", "35=3|371=44|373=4"},
		"tag zero":           {"35=D|34=2|HEAD|0=a", "35=3|371=|373=0"},
		"unknown type":       {"35=zz|34=2|HEAD", "35=3|372=zz|373=11"},
		"unsupported type":   {"35=Q|34=2|HEAD|115=END|17=e1", "35=j|45=2|372=Q|379=e1|380=3|128=END"},
		"wrong XmlDataLen":   {"35=D|34=2|HEAD|212=9999|213=x|11=a", "35=8|11=a"},
		"longest message":    {"35=D|34=2|HEAD|11=a|58=" + strings.Repeat("x", 8192-57), "35=8|11=a"},
		"no TestReqID":       {"35=1|34=2|HEAD", "35=3|371=112|372=1|373=1"},
		"empty BeginSeqNo":   {"35=2|34=2|HEAD|7=|16=0", "35=3|371=7|373=4"},
		"resend from zero":   {"35=2|34=2|HEAD|7=0|16=0", "35=3|371=7|373=5"},
		"resend backwards":   {"35=2|34=2|HEAD|7=5|16=3", "35=3|371=16|373=5"},
		"NewSeqNo is a word": {"35=4|34=2|HEAD|123=Y|36=x", "35=3|371=36|373=6"},
	}, func(_ *testing.T, v *venue, exchange [2]string) {
		c := v.logon()
		c.SendRaw(spell(exchange[0]))
		c.Expect(exchange[1])
		c.Seq = 3
		c.Send("D", "11=next")
		c.Expect("34=3|11=next")
	})
}

func TestWrongCompIDsInASession(t *testing.T) {
	each(t, map[string]string{"sender": "49=OTHER|56=Pearl", "target": "49=FIRM|56=MIAX"}, func(_ *testing.T, v *venue, ids string) {
		c := v.logon()
		c.SendRaw(spell("35=D|34=2|52=NOW|" + ids + "|11=a"))
		c.Expect("35=3|45=2|372=D|373=9|49=Pearl|56=FIRM")
		c.Expect("35=5")
		c.ExpectEnd()
	})
}

func TestRefusedLogons(t *testing.T) {
	each(t, map[string][2]string{
		"wrong sender":     {"35=A|34=1|49=OTHER|56=Pearl|52=NOW|98=0|108=5"},
		"wrong target":     {"35=A|34=1|49=FIRM|56=MIAX|52=NOW|98=0|108=5"},
		"an order first":   {"35=D|34=1|HEAD|11=a"},
		"stale":            {"35=A|34=1|49=FIRM|56=Pearl|52=STALE|98=0|108=5", "SendingTime"},
		"no heartbeat":     {"35=A|34=1|HEAD|98=0|108=0", "HeartBtInt (108) must be at least 1"},
		"endless interval": {"35=A|34=1|HEAD|98=0|108=999999999", "HeartBtInt (108) may be at most"},
		"no encryption":    {"35=A|34=1|HEAD|108=5", "EncryptMethod"},
		"95 alone":         {"35=A|34=1|HEAD|98=0|108=5|95=1", "send both"},
		"96 alone":         {"35=A|34=1|HEAD|98=0|108=5|96=1", "send both"},
		"96 is not 1":      {"35=A|34=1|HEAD|98=0|108=5|95=1|96=0", "send both"},
		"reset from 5":     {"35=A|34=5|HEAD|98=0|108=5|141=Y", "MsgSeqNum (34) must be 1"},
	}, func(t *testing.T, v *venue, exchange [2]string) {
		c := v.dial(1)
		c.SendRaw(spell(exchange[0]))
		if exchange[1] != "" {
			c.Expect("35=5|58=" + exchange[1] + "*")
		}
		c.ExpectEnd()
		if len(v.calls) > 0 {
			t.Errorf("the application was told %q", <-v.calls)
		}
		v.dial(1).Logon("141=Y")
	})
}

func TestChecksumsCanBeSkipped(t *testing.T) {
	t.Parallel()
	c := start(t, fixsession.Options{SkipChecksum: true}).logon()
	order := c.Build("D", "11=a")
	copy(order[len(order)-4:], "999")
	c.SendRaw(order)
	c.Expect("11=a")
}

func TestWhatWaitsBehindAGapIsBounded(t *testing.T) {
	t.Parallel()
	c := start(t, fixsession.Options{}).logon()
	c.Seq = 10
	var orders []byte
	for len(orders) < 4<<20+10_000 {
		orders = append(orders, c.Build("D", "58="+strings.Repeat("x", 8000))...)
	}
	c.SendRaw(orders)
	c.Expect("35=2|7=2")
	c.Expect("35=5|58=too many messages*")
}
