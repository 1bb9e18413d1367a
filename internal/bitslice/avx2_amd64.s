//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "kernel_amd64.h"

#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13

#define SIZE 32
#define LOG 5
#define AND VPAND
#define ANDN VPANDN
#define OR VPOR
#define XOR VPXOR

#define TEST_ALIVE VPTEST V0, V0

#define EXCHANGE(a, b, shift, low) \
	VPSRLQ $shift, a, V8; \
	VPXOR  b, V8, V8; \
	VPAND  low, V8, V8; \
	VPXOR  V8, b, b; \
	VPSLLQ $shift, V8, V8; \
	VPXOR  V8, a, a

// func transposeAVX2(block []uint64)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-24
	MOVQ block_base+0(FP), DI
	TRANSPOSE
	RET

// func executeAVX2(runs []run, code []uint32, slots, alive []uint64)
TEXT ·executeAVX2(SB), NOSPLIT, $0-96
	MOVQ runs_base+0(FP), R8
	MOVQ runs_len+8(FP), R9
	MOVQ code_base+24(FP), SI
	MOVQ slots_base+48(FP), DI
	MOVQ alive_base+72(FP), R10
	EXECUTE
	RET
