//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "kernel_amd64.h"

#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13

#define SIZE 64
#define LOG 6
#define AND VPANDQ
#define ANDN VPANDNQ
#define OR VPORQ
#define XOR VPXORQ

#define TEST_ALIVE VPTESTMQ V0, V0, K1; KORTESTW K1, K1

// Truth table 0xe4 keeps the destination where low is set, 0xd8 where it is not.
#define EXCHANGE(a, b, shift, low) \
	VPSRLQ     $shift, a, V8; \
	VPSLLQ     $shift, b, V9; \
	VPTERNLOGQ $0xe4, low, V9, a; \
	VPTERNLOGQ $0xd8, low, V8, b

// func transposeAVX512(block []uint64)
TEXT ·transposeAVX512(SB), NOSPLIT, $0-24
	MOVQ block_base+0(FP), DI
	TRANSPOSE
	RET

// func executeAVX512(runs []run, code []uint32, slots, alive []uint64)
TEXT ·executeAVX512(SB), NOSPLIT, $0-96
	MOVQ runs_base+0(FP), R8
	MOVQ runs_len+8(FP), R9
	MOVQ code_base+24(FP), SI
	MOVQ slots_base+48(FP), DI
	MOVQ alive_base+72(FP), R10
	EXECUTE
	RET
