//go:build linux && !android && !purego

#include "textflag.h"

// The ELF ABI keeps the thread pointer in the FS base, and a copy of it at FS:0. The instructions
// are spelt in bytes because the assembler rewrites references to its own TLS register.

TEXT ·threadPointer(SB), NOSPLIT, $0-8
	XORL AX, AX
	BYTE $0x64; BYTE $0x48; BYTE $0x8b; BYTE $0x00 // mov rax, fs:[rax]
	MOVQ AX, ret+0(FP)
	RET

TEXT ·Slot(SB), NOSPLIT, $0-4
	MOVQ ·slotOffset(SB), AX
	BYTE $0x64; BYTE $0x8b; BYTE $0x00 // mov eax, fs:[rax]
	MOVL AX, ret+0(FP)
	RET
