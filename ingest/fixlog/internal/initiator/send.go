package initiator

import (
	"slices"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/foi"
)

type field struct {
	tag   int
	value string // the field is left out if this is empty
}

func numbered(tag int, n int64) field { return field{tag, strconv.FormatInt(n, 10)} }

func (s *session) sendLogon() error {
	fields := []field{{98, "0"}, numbered(108, int64(s.Heartbeat/time.Second)), {1137, s.ApplVerID}, {553, s.Username}}
	if s.Password != "" && s.PasswordTag == 96 {
		fields = append(fields, numbered(95, int64(len(s.Password))))
	}
	fields = append(fields, field{s.PasswordTag, s.Password})
	if s.Reset && s.logons == 0 {
		s.store.Sent, fields = 0, append(fields, field{141, "Y"})
	}
	return s.send("A", fields...)
}

// askFrom asks for every message from a number on, having seen that the venue has reached another.
func (s *session) askFrom(first, reached int64) error {
	s.expected, s.awaited, s.advanced = first, reached, time.Now()
	infinity := int64(0)
	if s.early() {
		infinity = 999999
	}
	return s.send("2", numbered(7, first), numbered(16, infinity))
}

// fillGap answers a Resend Request. Only administrative messages were sent, and those are never repeated.
func (s *session) fillGap(from int64) error {
	if from < 1 || from > s.store.Sent {
		return nil
	}
	return s.transmit("4", from, field{43, "Y"}, field{122, s.timestamp()}, field{123, "Y"}, numbered(36, s.store.Sent+1))
}

func (s *session) send(msgType string, fields ...field) error {
	s.store.Sent++
	if err := s.store.save(); err != nil {
		return err
	}
	return s.transmit(msgType, s.store.Sent, fields...)
}

func (s *session) transmit(msgType string, seq int64, fields ...field) error {
	header := []field{{35, msgType}, numbered(34, seq), {49, s.Sender}, {50, s.SenderSub}, {52, s.timestamp()}, {56, s.Target}, {57, s.TargetSub}}
	var text []byte
	for _, f := range slices.Concat(header, fields) {
		text = foi.AppendText(text, f.tag, f.value)
	}
	s.spoke = time.Now()
	if err := s.write(s.BeginString, text); err != nil {
		return broken{err}
	}
	return nil
}

func (s *session) timestamp() string {
	if s.early() {
		return time.Now().UTC().Format("20060102-15:04:05")
	}
	return time.Now().UTC().Format("20060102-15:04:05.000")
}

// early reports a version before FIX 4.2, which has no milliseconds and spells infinity differently.
func (s *session) early() bool { return s.BeginString < "FIX.4.2" }
