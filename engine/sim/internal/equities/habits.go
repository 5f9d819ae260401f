package equities

import (
	"github.com/nacre-markets/nacre/engine/event"
)

func (s *Stock) mark(from *member, t *event.Terms)   {}
func (s *Stock) asQuote(d *desk, t *event.Terms)     {}
func (s *Stock) asFlicker(d *desk, t *event.Terms)   {}
func (s *Stock) asResting(b *member, t *event.Terms) {}
func (s *Stock) asTaking(b *member, t *event.Terms)  {}
func (s *Stock) asQueued(b *member, t *event.Terms)  {}
