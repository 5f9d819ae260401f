package mach_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func unhex(text string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return b
}

func TestRealPacketsDecodeAndEncodeAgain(t *testing.T) {
	// Each file is a pcap header, a record header, and one Ethernet, IPv4 and UDP frame.
	const payloadAt = 24 + 16 + 14 + 20 + 8
	var all []byte
	cases := []struct {
		file                string
		seq                 uint64
		packetType, session byte
		size                int
	}{
		{"MiaxOptions.cToM.v1.1/Heartbeat", 1271, mach.TypeHeartbeat, 1, 0},
		{"MiaxOptions.cToM.v1.1/SystemStatusMessage", 1238, mach.TypeData, 1, 18},
		{"OnyxFutures.ToM.v1.0/Heartbeat", 0, mach.TypeHeartbeat, 0, 0},
		{"OnyxFutures.ToM.v1.0/BestBidAndOfferMessage", 864, mach.TypeData, 1, 37},
		{"OnyxFutures.ToM.v1.0/InstrumentTradingStatusNotificationMessage", 927, mach.TypeData, 1, 15},
		{"OnyxFutures.ToM.v1.0/SystemStateMessage", 1026, mach.TypeData, 1, 19},
	}
	for _, c := range cases {
		file, err := os.ReadFile(testenv.Shared(t, "captures/"+c.file+".pcap"))
		if err != nil {
			t.Fatal(err)
		}
		// Ethernet pads a short frame, so go by the UDP length.
		all = append(all, file[payloadAt:][:binary.BigEndian.Uint16(file[payloadAt-4:])-8]...)
	}
	var again []byte
	rest := all
	for _, c := range cases {
		var p mach.Packet
		var err error
		if rest, err = p.Cut(rest); err != nil || p.Seq != c.seq || p.Type != c.packetType || p.Session != c.session || len(p.Message) != c.size {
			t.Fatalf("%s: %+v, %v", c.file, p, err)
		}
		again = p.Append(again)
	}
	if len(rest) != 0 || !bytes.Equal(again, all) {
		t.Errorf("%d bytes left; encoded\n%x, want\n%x", len(rest), again, all)
	}
}

func TestLayouts(t *testing.T) {
	for want, m := range map[string]interface{ Append([]byte) []byte }{
		"0000000000000000 0c00 01 01":    mach.Packet{Type: mach.TypeStartOfSession, Session: 1},
		"0201000000000000 0c00 02 07":    mach.Packet{Seq: 258, Type: mach.TypeEndOfSession, Session: 7},
		"31 04030201":                    mach.SystemTime{Seconds: 0x01020304},
		"52 51":                          mach.RefreshRequest{Kind: 'Q'},
		"52 0900000000000000 3104030201": mach.RefreshResponse{Type: mach.TypeRefreshResponse, Seq: 9, Message: unhex("3104030201")},
		"45 51":                          mach.RefreshEnd{Kind: 'Q'},
	} {
		if got := m.Append([]byte{0xff}); !bytes.Equal(got, unhex("ff"+want)) {
			t.Errorf("%T is %x, want %s", m, got[1:], want)
		}
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	cut := func(p []byte) error {
		_, err := new(mach.Packet).Cut(p)
		return err
	}
	for text, decode := range map[string]func([]byte) error{
		"0100000000000000 0c00 00":       cut,
		"0100000000000000 0000 03 01":    cut, // a length of zero would never advance
		"0100000000000000 0e00 03 01 53": cut,
		"31 040302":                      new(mach.SystemTime).Decode,
		"52":                             new(mach.RefreshRequest).Decode,
		"52 51 00":                       new(mach.RefreshRequest).Decode,
		"52 0900000000000000":            new(mach.RefreshResponse).Decode,
		"52 51":                          new(mach.RefreshEnd).Decode,
	} {
		if err := decode(unhex(text)); !errors.Is(err, mach.ErrMalformed) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
