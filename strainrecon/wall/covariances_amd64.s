//go:build !purego

#include "textflag.h"

// The steps are those of covariances.go. All three take one row or more, and a multiple of four columns.

// SI is a row, DX the bytes in one, and CX the bytes to take of it. BX counts rows, each with its number at R8.
#define ARGUMENTS \
	MOVQ data+0(FP), SI     \
	MOVQ width+8(FP), DX    \
	SHLQ $3, DX             \
	MOVQ columns+16(FP), CX \
	SHLQ $3, CX

#define NEXT_ROW(label) \
	ADDQ DX, SI \
	ADDQ $8, R8 \
	DECQ BX     \
	JNZ  label

TEXT ·blendAVX(SB), NOSPLIT, $0-64
	ARGUMENTS
	MOVQ         SI, R9
	VBROADCASTSD scale+48(FP), Y0
	MOVQ         to+56(FP), DI
	XORQ         AX, AX

columns:
	LEAQ   (R9)(AX*1), SI
	MOVQ   weights_base+24(FP), R8
	MOVQ   weights_len+32(FP), BX
	VMULPD (DI)(AX*1), Y0, Y1

rows:
	VBROADCASTSD (R8), Y2
	VMULPD       (SI), Y2, Y2
	VADDPD       Y2, Y1, Y1
	NEXT_ROW(rows)

	VMOVUPD Y1, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JB      columns
	VZEROUPPER
	RET

TEXT ·scaleAVX(SB), NOSPLIT, $0-48
	ARGUMENTS
	MOVQ factors_base+24(FP), R8
	MOVQ factors_len+32(FP), BX

rows:
	VBROADCASTSD (R8), Y0
	XORQ         AX, AX

columns:
	VMULPD  (SI)(AX*1), Y0, Y1
	VMOVUPD Y1, (SI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JB      columns

	NEXT_ROW(rows)
	VZEROUPPER
	RET

TEXT ·addOuterAVX(SB), NOSPLIT, $0-64
	ARGUMENTS
	MOVQ         weights_base+24(FP), R8
	MOVQ         weights_len+32(FP), BX
	VBROADCASTSD scale+48(FP), Y2
	MOVQ         link+56(FP), DI

rows:
	VBROADCASTSD (R8), Y0
	VMULPD       Y2, Y0, Y0
	XORQ         AX, AX

columns:
	VMULPD  (DI)(AX*1), Y0, Y1
	VADDPD  (SI)(AX*1), Y1, Y1
	VMOVUPD Y1, (SI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JB      columns

	NEXT_ROW(rows)
	VZEROUPPER
	RET
