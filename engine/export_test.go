package engine

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (e *Engine) Audit() (map[event.OrderID]market.Qty, error) { return e.core.Audit() }
