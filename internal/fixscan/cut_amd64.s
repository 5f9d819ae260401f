#include "textflag.h"

// The constants of cutByWords.
DATA  words<>+0(SB)/8, $0x3030303030303030
DATA  words<>+8(SB)/8, $0x7676767676767676
DATA  words<>+16(SB)/8, $0x8080808080808080
DATA  words<>+24(SB)/8, $0x00ff00ff00ff00ff
DATA  words<>+32(SB)/8, $0x0000ffff0000ffff
DATA  words<>+40(SB)/8, $0x0000271000000001
GLOBL words<>(SB), RODATA|NOPTR, $48

// Each byte of a vector holds its own index.
DATA  lanes<>+0(SB)/8, $0x0706050403020100
DATA  lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA  lanes<>+16(SB)/8, $0x1716151413121110
DATA  lanes<>+24(SB)/8, $0x1f1e1d1c1b1a1918
GLOBL lanes<>(SB), RODATA|NOPTR, $32

#define text  SI
#define field DI
#define at    R8
#define wary  R9
#define from  R10
#define delim R11
#define mask  R12
#define value R13
#define found BX
#define stop  CX

// func cutByVectors(p *byte, start, end int, delimiter uint64, width int, fields *Field, care []bool) (count int, sum byte)
TEXT ·cutByVectors(SB), NOSPLIT, $0-81
	MOVQ         p+0(FP), text
	MOVQ         start+8(FP), from
	MOVQ         delimiter+24(FP), delim
	MOVQ         fields+40(FP), field
	MOVQ         care_base+48(FP), wary
	MOVQ         width+32(FP), AX
	SHLQ         $3, AX
	MOVQ         $-1, mask
	BZHIQ        AX, mask, mask
	VMOVQ        delim, X0
	VPBROADCASTB X0, Y0         // the delimiter's first byte
	VPXOR        Y1, Y1, Y1     // sums, which need only their low eight bits
	XORL         at, at

step:
	VMOVDQU   (text)(at*1), Y2
	VMOVDQU   32(text)(at*1), Y3
	VPCMPEQB  Y0, Y2, Y4
	VPCMPEQB  Y0, Y3, Y5
	VPMOVMSKB Y4, found
	VPMOVMSKB Y5, AX
	SHLQ      $32, AX
	ORQ       AX, found
	MOVQ      end+16(FP), AX
	SUBQ      at, AX
	CMPQ      AX, $64
	JGE       add

	// The last step leaves out what lies past the end.
	BZHIQ        AX, found, found
	VMOVQ        AX, X4
	VPBROADCASTB X4, Y4
	VPCMPGTB     lanes<>(SB), Y4, Y4
	VPAND        Y4, Y2, Y2
	SUBQ         $32, AX
	VMOVQ        AX, X4
	VPBROADCASTB X4, Y4
	VPCMPGTB     lanes<>(SB), Y4, Y4
	VPAND        Y4, Y3, Y3

add:
	VPADDB Y2, Y1, Y1
	VPADDB Y3, Y1, Y1
	TESTQ  found, found
	JZ     stepped

mark:
	TZCNTQ found, stop
	ADDQ   at, stop
	CMPQ   stop, from
	JLT    marked
	MOVQ   (text)(stop*1), AX
	ANDQ   mask, AX
	CMPQ   AX, delim
	JNE    marked

	// DX becomes the tag's size in bits.
	MOVQ   (text)(from*1), AX
	XORQ   words<>+0(SB), AX
	MOVQ   words<>+8(SB), DX
	ADDQ   AX, DX
	ORQ    AX, DX
	ANDQ   words<>+16(SB), DX
	TZCNTQ DX, DX
	ANDL   $56, DX
	JZ     refuse
	RORXQ  $3, DX, value
	LEAQ   1(from)(value*1), value
	CMPB   -1(text)(value*1), $'='
	JNE    refuse

	// AX becomes the tag.
	NEGL   DX
	SHLXQ  DX, AX, AX
	IMUL3Q $0x0a01, AX, AX
	SHRQ   $8, AX
	ANDQ   words<>+24(SB), AX
	IMUL3Q $0x640001, AX, AX
	SHRQ   $16, AX
	ANDQ   words<>+32(SB), AX
	IMULQ  words<>+40(SB), AX
	SHRQ   $32, AX
	CMPQ   AX, care_len+56(FP)
	JAE    keep
	CMPB   (wary)(AX*1), $0
	JNE    refuse

keep:
	MOVL AX, (field)
	MOVL value, 4(field)
	MOVL stop, 8(field)
	ADDQ $12, field
	MOVQ width+32(FP), from
	ADDQ stop, from

marked:
	BLSRQ found, found
	JNZ   mark

stepped:
	ADDQ $64, at
	CMPQ at, end+16(FP)
	JLT  step

	VEXTRACTI128 $1, Y1, X2
	VPADDB       X2, X1, X1
	VPXOR        X2, X2, X2
	VPSADBW      X2, X1, X1
	VMOVQ        X1, AX
	VPEXTRQ      $1, X1, DX
	ADDL         DX, AX
	MOVB         AX, sum+80(FP)

	// A Field takes 12 bytes, and 87382 is a twelfth of 2^20, rounded up.
	SUBQ   fields+40(FP), field
	IMUL3Q $87382, field, field
	SHRQ   $20, field
	MOVQ   field, count+72(FP)
	VZEROUPPER
	RET

refuse:
	MOVQ $-1, count+72(FP)
	MOVB $0, sum+80(FP)
	VZEROUPPER
	RET
