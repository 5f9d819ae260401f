#include "textflag.h"

// func lines(p unsafe.Pointer, size uintptr)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVQ p+0(FP), AX
	MOVQ size+8(FP), BX
	ADDQ AX, BX
	ANDQ $-64, AX

next:
	// The non-temporal kind keeps what is read once from pushing tables out of the cache.
	PREFETCHNTA (AX)
	ADDQ        $64, AX
	CMPQ        AX, BX
	JB          next
	RET
