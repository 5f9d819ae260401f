package sim

import (
	"path/filepath"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const truthFormat = 1

// TruthPath is where a data directory keeps a day's Truth as JSON, outside the lake and the journals.
func TruthPath(date market.Date) string { return filepath.Join("truth", date.String()+".json") }

// Truth says what was planted in a day with abuse.
type Truth struct {
	Format   int         `json:"format"`
	Date     market.Date `json:"date"`
	Seed     uint64      `json:"seed"`
	Episodes []Episode   `json:"episodes"` // by start
}

// Episode is one piece of abuse, or of honest trading that resembles it.
type Episode struct {
	Pattern    string   `json:"pattern"`
	Innocent   bool     `json:"innocent"`
	Variant    string   `json:"variant"`
	Venue      string   `json:"venue"`
	Firm       string   `json:"firm"`
	MPIDs      []string `json:"mpids"`
	Underlying string   `json:"underlying"`
	Symbol     string   `json:"symbol,omitempty"` // empty for several
	// Starts and Ends are the times of the first and last event of its orders.
	Starts time.Time      `json:"starts"`
	Ends   time.Time      `json:"ends"`
	Orders []PlantedOrder `json:"orders"`
}

// PlantedOrder names an accepted order of an Episode.
type PlantedOrder struct {
	Venue string        `json:"venue"`
	ID    event.OrderID `json:"order_id"`
}
