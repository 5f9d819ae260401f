package pcap

import "github.com/nacre-markets/nacre/engine/wire/ctd"

// Version 1 is Pearl's. MIAX Options' CTD 2 lays a trade out differently.
var ctdProtocol = &protocol{
	name: CTD, framing: SesM, prefix: "CTD1", errUnknown: ctd.ErrUnknownType,
	decode: func(p []byte) (wireMessage, error) { return ctd.Decode(p) },
	version: func(body any) string {
		if state, ok := body.(*ctd.SystemState); ok {
			return state.Version
		}
		return ""
	},
}
