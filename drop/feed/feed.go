// Package feed publishes an engine's market data over MACH: for Pearl Options,
// Top of Market ("tom") and the Liquidity Feed ("plf"), and for Pearl Equities,
// Top of Market ("tom") and Depth of Market ("dom").
//
// An Encoder turns events into datagrams, and does no I/O. A feed's messages
// and their numbers are a function of the stream's events alone, so they are
// the same live, after a restart and in an export. Only how they are packed
// into datagrams, and where heartbeats fall, depends on the caller.
//
// A Server follows a live journal with an Encoder, sends each datagram on
// lines A and B, and answers gap fills and refreshes over TCP. Package
// subscriber is the other end.
package feed

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/drop/feed/internal/equities"
	"github.com/nacre-markets/nacre/drop/feed/internal/options"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// The feeds' names.
const (
	ToM = "tom"
	PLF = "plf"
	DoM = "dom"
)

// kind is all that sets one feed apart from the others.
type kind struct {
	venue, name  string
	version      string // the application protocol of its recovery service
	responseType byte
	publisher    func(*channel.Channel) channel.Publisher
}

var kinds = []kind{
	{market.PearlOptions, ToM, optfeed.ToMVersion, mach.TypeRefreshResponse, options.NewToM},
	{market.PearlOptions, PLF, optfeed.PLFVersion, mach.TypeRefreshResponse, options.NewPLF},
	{market.PearlEquities, ToM, eqfeed.ToMVersion, mach.TypeEquitiesRefreshResponse, equities.NewToM},
	{market.PearlEquities, DoM, eqfeed.DoMVersion, mach.TypeEquitiesRefreshResponse, equities.NewDoM},
}

// Names lists a venue's feeds.
func Names(venue string) (names []string) {
	for _, k := range kinds {
		if k.venue == venue {
			names = append(names, k.name)
		}
	}
	return names
}

func kindOf(venue, name string) (kind, error) {
	for _, k := range kinds {
		if k.venue == venue && k.name == name {
			return k, nil
		}
	}
	if names := Names(venue); names != nil {
		return kind{}, fmt.Errorf("%s has no feed %q: use %s", venue, name, strings.Join(names, " or "))
	}
	return kind{}, fmt.Errorf("%s has no market data feeds: choose a day of %s or %s", venue, market.PearlOptions, market.PearlEquities)
}
