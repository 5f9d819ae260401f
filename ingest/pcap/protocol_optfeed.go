package pcap

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

var (
	tomProtocol = optionsFeed(ToM, "TOM", "BOhiWAjkdDTX")
	plfProtocol = optionsFeed(PLF, "PLF", "Fx")
	// Every options feed lays out its reference messages alike, so they decode on one that has no codec.
	optionsReference = optionsFeed(MACH, "", "")
)

// optionsFeed is a feed with the reference messages and these types of its own.
func optionsFeed(name, prefix, types string) *protocol {
	types += string([]byte{mach.TypeSystemTime, optfeed.TypeSeriesUpdate, optfeed.TypeSystemState, optfeed.TypeUnderlyingStatus})
	return &protocol{
		name: name, framing: MACH, prefix: prefix, errUnknown: optfeed.ErrUnknownType,
		decode: func(p []byte) (wireMessage, error) {
			if len(p) > 0 && strings.IndexByte(types, p[0]) < 0 {
				return nil, optfeed.ErrUnknownType
			}
			return optfeed.Decode(p)
		},
		version: func(body any) string {
			if state, ok := body.(*optfeed.SystemState); ok {
				return meo.Trim(state.Version[:])
			}
			return ""
		},
	}
}
