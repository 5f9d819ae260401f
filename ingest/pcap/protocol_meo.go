package pcap

import (
	"errors"

	"github.com/nacre-markets/nacre/engine/wire/meo"
)

var meoProtocol = &protocol{
	name: MEO, framing: SesM, prefix: "MEO", errUnknown: meo.ErrUnknownType,
	// No type is used in both directions.
	decode: func(p []byte) (wireMessage, error) {
		if len(p) >= 2 && p[0] != meo.TypeBulk[0] { // the commonest request is spared an error
			if m, err := meo.DecodeVenue(p); !errors.Is(err, meo.ErrUnknownType) {
				return m, err
			}
		}
		return meo.DecodeRequest(p)
	},
	version: func(body any) string {
		if state, ok := body.(*meo.SystemState); ok {
			return meo.Trim(state.Version[:])
		}
		return ""
	},
	request: func(body any) bool {
		_, ok := body.(meo.Request)
		return ok
	},
}
