// The bodies of the vector kernels, written once for both widths. The file
// that includes this one defines:
//
//	V0 to V13            vector registers
//	SIZE, LOG            the bytes in a slot, and their logarithm
//	AND, ANDN, OR, XOR   bitwise operations
//	EXCHANGE             exchange of kernel.go; may overwrite V8 and V9
//	TEST_ALIVE           sets the zero flag if V0 is zero

#define SPLAT(value, v) \
	MOVQ $value, AX; \
	VMOVQ AX, X8; \
	VPBROADCASTQ X8, v

// Three rounds of exchanges among the eight slots at SI, step bytes apart,
// with the masks V10 to V12.
#define ROUNDS(step, s1, s2, s3) \
	VMOVUPS (0*step)(SI), V0; VMOVUPS (1*step)(SI), V1; VMOVUPS (2*step)(SI), V2; VMOVUPS (3*step)(SI), V3; \
	VMOVUPS (4*step)(SI), V4; VMOVUPS (5*step)(SI), V5; VMOVUPS (6*step)(SI), V6; VMOVUPS (7*step)(SI), V7; \
	EXCHANGE(V0, V4, s1, V10); EXCHANGE(V1, V5, s1, V10); EXCHANGE(V2, V6, s1, V10); EXCHANGE(V3, V7, s1, V10); \
	EXCHANGE(V0, V2, s2, V11); EXCHANGE(V1, V3, s2, V11); EXCHANGE(V4, V6, s2, V11); EXCHANGE(V5, V7, s2, V11); \
	EXCHANGE(V0, V1, s3, V12); EXCHANGE(V2, V3, s3, V12); EXCHANGE(V4, V5, s3, V12); EXCHANGE(V6, V7, s3, V12); \
	VMOVUPS V0, (0*step)(SI); VMOVUPS V1, (1*step)(SI); VMOVUPS V2, (2*step)(SI); VMOVUPS V3, (3*step)(SI); \
	VMOVUPS V4, (4*step)(SI); VMOVUPS V5, (5*step)(SI); VMOVUPS V6, (6*step)(SI); VMOVUPS V7, (7*step)(SI)

// Transposes the block at DI.
#define TRANSPOSE \
	SPLAT(const_low32, V10); SPLAT(const_low16, V11); SPLAT(const_low8, V12); \
	MOVQ DI, SI; \
	MOVL $8, CX; \
far: \
	ROUNDS(8*SIZE, 32, 16, 8); \
	ADDQ $SIZE, SI; \
	DECL CX; \
	JNZ  far; \
	SPLAT(const_low4, V10); SPLAT(const_low2, V11); SPLAT(const_low1, V12); \
	MOVQ DI, SI; \
	MOVL $8, CX; \
near: \
	ROUNDS(SIZE, 4, 2, 1); \
	ADDQ $(8*SIZE), SI; \
	DECL CX; \
	JNZ  near; \
	VZEROUPPER

// Puts in r the offset of the slot that word i of the code at SI names.
#define SLOT(i, r) \
	MOVL (4*i)(SI), r; \
	SHLQ $LOG, r

// A run of CX gates.
#define GATES(loop, OP) \
loop: \
	SLOT(1, AX); SLOT(2, BX); SLOT(0, DX); \
	VPBROADCASTD 12(SI), V1; \
	VPBROADCASTD 16(SI), V2; \
	XOR (DI)(AX*1), V1, V1; \
	XOR (DI)(BX*1), V2, V2; \
	OP  V1, V2, V1; \
	VMOVUPS V1, (DI)(DX*1); \
	ADDQ $(4*const_gateSize), SI; \
	DECL CX; \
	JNZ  loop; \
	JMP  next

// A run of CX binary clauses, each of which fails where OP of its slots holds.
#define BINARY(loop, OP) \
loop: \
	SLOT(0, AX); SLOT(1, BX); \
	VMOVUPS (DI)(AX*1), V1; \
	OP  (DI)(BX*1), V1, V1; \
	OR  V1, V3, V3; \
	ADDQ $8, SI; \
	DECL CX; \
	JNZ  loop; \
	JMP  prune

// Folds the next n slots of the code into v.
#define FOLD(loop, end, n, OP, v) \
	MOVL  n, DX; \
	TESTL DX, DX; \
	JZ    end; \
loop: \
	SLOT(0, AX); \
	OP   (DI)(AX*1), v, v; \
	ADDQ $4, SI; \
	DECL DX; \
	JNZ  loop; \
end:

// Executes the R9 runs at R8 and the code at SI on the slots at DI. V0 holds
// the points alive, from and to R10; V3 those that fail the current run.
#define EXECUTE \
	VMOVUPS (R10), V0; \
	SPLAT(-1, V13); \
	TESTQ R9, R9; \
	JZ    done; \
dispatch: \
	MOVL run_count(R8), CX; \
	CMPL run_op(R8), $const_opAnd; \
	JEQ  ands; \
	CMPL run_op(R8), $const_opXor; \
	JEQ  xors; \
	MOVL run_pos(R8), R11; \
	MOVL run_neg(R8), R12; \
	XOR  V3, V3, V3; \
	LEAL (R11)(R12*1), AX; \
	CMPL AX, $2; \
	JNE  clauses; \
	CMPL R11, $1; \
	JEQ  implications; \
	JLT  exclusions; \
clauses: \
	XOR  V1, V1, V1; \
	VMOVUPS V13, V2; \
	FOLD(plain, plainEnd, R11, OR, V1); \
	FOLD(negated, negatedEnd, R12, AND, V2); \
	ANDN V2, V1, V1; \
	OR   V1, V3, V3; \
	DECL CX; \
	JNZ  clauses; \
prune: \
	ANDN V0, V3, V0; \
	TEST_ALIVE; \
	JZ   done; \
next: \
	ADDQ $run__size, R8; \
	DECQ R9; \
	JNZ  dispatch; \
	JMP  done; \
	GATES(ands, AND); \
	GATES(xors, XOR); \
	BINARY(implications, ANDN); \
	BINARY(exclusions, AND); \
done: \
	VMOVUPS V0, (R10); \
	VZEROUPPER
