package pcap

import "slices"

// hold queues a segment by its sequence number, and delivers all that can go.
func (c *connection) hold(h *half, s *segment) {
	at := len(h.waiting)
	for at > 0 && after(h.waiting[at-1].seq, s.seq) {
		at--
	}
	h.waiting = slices.Insert(h.waiting, at, s)
	c.heldBytes += s.cost()
	c.pump()
	if len(h.waiting) > heldMax {
		c.expire(true)
	}
	if !c.isStalled && len(h.waiting) > 0 {
		c.isStalled, c.stalled = true, append(c.stalled, c)
	}
}

func (h *half) hasHole() bool { return len(h.waiting) > 0 && after(h.waiting[0].seq, h.next) }

// answersHeld says that the next segment acknowledges bytes which still wait, so it must not overtake them.
func (h *half) answersHeld() bool {
	s := h.waiting[0]
	return len(h.other.waiting) > 0 && s.flags&flagACK != 0 && after(s.ack, h.other.next)
}

// pump delivers segments until a hole stops it. A request comes before its answer.
func (c *connection) pump() {
	for {
		var first *half
		for i := range c.halves {
			h := &c.halves[i]
			if len(h.waiting) == 0 || h.hasHole() || h.answersHeld() && (h.other.hasHole() || !h.other.answersHeld()) {
				continue
			}
			if first == nil || h.waiting[0].arrived < first.waiting[0].arrived {
				first = h
			}
		}
		if first == nil {
			return
		}
		c.pass(first)
	}
}

// pass delivers the bytes of the first waiting segment that are new.
func (c *connection) pass(h *half) {
	s := h.waiting[0]
	h.waiting[0] = nil
	if h.waiting = h.waiting[1:]; len(h.waiting) == 0 {
		h.waiting = nil
	}
	c.heldBytes -= s.cost()
	seen := int(h.next - s.seq)
	if early := min(int64(seen)-h.passed, int64(s.size)); early > 1 && c.framing != "" { // one byte is a keep-alive
		c.reportf(s.Place, c.flow, Partial, "%s: %d bytes belong before the first that were captured, and came too late", h, early)
	} else if s.size > 0 && seen >= s.size {
		c.counts.Retransmitted++
	}
	if seen >= s.size {
		return
	}
	h.next, h.passed, h.last = s.seq+uint32(s.size), h.passed+int64(s.size-seen), s.Place
	c.feed(h, s.payload[min(seen, len(s.payload)):], s.Place)
	if cut := s.size - max(seen, len(s.payload)); cut > 0 {
		c.lose(h, s.Place, Truncated, "the snap length cut off %d bytes; capture with tcpdump -s 0", cut)
	}
}

func (c *connection) expire(all bool) bool {
	for {
		var oldest *half
		for i := range c.halves {
			h := &c.halves[i]
			if h.hasHole() && (all || c.overdue(h)) && (oldest == nil || h.waiting[0].arrived < oldest.waiting[0].arrived) {
				oldest = h
			}
		}
		if oldest == nil {
			c.isStalled = len(c.halves[0].waiting)+len(c.halves[1].waiting) > 0
			return c.isStalled
		}
		s := oldest.waiting[0]
		missing := s.seq - oldest.next
		oldest.next, oldest.passed = s.seq, oldest.passed+int64(missing)
		c.lose(oldest, s.Place, Lost, "%d bytes before this frame were not captured", missing)
		c.pump()
	}
}

func (c *connection) overdue(h *half) bool {
	s, wait := h.waiting[0], retransmitWait
	if !after(s.seq, h.acked) { // the receiver has the bytes, so only the capture lacks them
		wait = reorderWait
	}
	return c.now-s.arrived > wait
}
