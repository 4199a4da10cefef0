//go:build !purego

#include "textflag.h"

#define STEP(offset) \
	VPADDD  offset(DX)(AX*4), Y0, Y1; \
	VPMAXSD offset(SI)(AX*4), Y1, Y1; \
	VMOVDQU Y1, offset(DI)(AX*4)

// func maxAddAVX2(dst, kept, extended *int32, n int, value int32)
// n is a positive multiple of 8.
TEXT ·maxAddAVX2(SB), NOSPLIT, $0-36
	MOVQ dst+0(FP), DI
	MOVQ kept+8(FP), SI
	MOVQ extended+16(FP), DX
	MOVQ n+24(FP), CX
	MOVL value+32(FP), AX
	VMOVD AX, X0
	VPBROADCASTD X0, Y0
	XORQ AX, AX
	MOVQ CX, BX
	ANDQ $-32, BX
	JZ   single

four:
	STEP(0)
	STEP(32)
	STEP(64)
	STEP(96)
	ADDQ $32, AX
	CMPQ AX, BX
	JLT  four

single:
	CMPQ AX, CX
	JGE  done
	STEP(0)
	ADDQ $8, AX
	JMP  single

done:
	VZEROUPPER
	RET
