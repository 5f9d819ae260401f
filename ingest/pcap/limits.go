package pcap

import "time"

// The limits that docs/captures.md states. Times are by the capture's clock.
const (
	// FilesMax is how many files one reading merges, each with its own buffers.
	FilesMax = 256
	// A frame, with whatever else the file puts before it, is no longer than this.
	recordMax = 16 << 20

	// Frames wait this long to be decoded, so that a new flow's start, its
	// protocol and its other line are known by the time of its first message.
	lookahead      = time.Second
	lookaheadBytes = 32 << 20

	// What follows a hole waits this long for the hole to be filled.
	reorderWait = time.Second
	// TCP bytes that the receiver has not acknowledged may yet be sent again.
	retransmitWait = time.Minute
	heldBytesMax   = 64 << 20 // behind all holes together
	heldMax        = 1 << 15  // segments or packets behind one flow's holes

	connectionsMax  = 1 << 14
	partialBytesMax = 64 << 20 // in all connections' unfinished messages
	fixMessageMax   = 1 << 20
	// A connection that shows no known framing in this many bytes is someone else's.
	strangerBytes = 64 << 10

	linesMax = 1024
	// Two lines can be paired while they are within this many messages of each other.
	markCount = 1 << 13
	// A channel remembers this many gaps, for a late packet to fill.
	gapsMax = 1 << 12

	// What a waiting frame or packet costs besides its bytes.
	frameOverhead, packetOverhead = 256, 64
)
