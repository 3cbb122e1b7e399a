//go:build linux && !android && !purego

#include "textflag.h"

TEXT ·threadPointer(SB), NOSPLIT, $0-8
	MRS  TPIDR_EL0, R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·Slot(SB), NOSPLIT, $0-4
	MOVD  ·slotOffset(SB), R1
	MRS   TPIDR_EL0, R0
	MOVWU (R0)(R1), R0
	MOVW  R0, ret+0(FP)
	RET
