/* vfork returns twice on one stack, so its wrapper can have no frame. C cannot promise that. */
	.text
	.globl	vfork
	.type	vfork, %function
	.p2align 2
vfork:
	.cfi_startproc
	hint	34 /* bti c */
	stp	x29, x30, [sp, -16]!
	.cfi_def_cfa_offset 16
	.cfi_offset x29, -16
	.cfi_offset x30, -8
	mov	x29, sp
	bl	forks_prepare_vfork
	ldp	x29, x30, [sp], 16
	.cfi_restore x29
	.cfi_restore x30
	.cfi_def_cfa_offset 0
	mov	x16, x0
	br	x16
	.cfi_endproc
	.size	vfork, . - vfork

/* One object without this note would turn off branch target checks for the whole library. */
#ifdef __ARM_FEATURE_BTI_DEFAULT
	.section .note.gnu.property, "a"
	.p2align 3
	.word	4, 16, 5 /* the sizes of the name and of the property; NT_GNU_PROPERTY_TYPE_0 */
	.asciz	"GNU"
	.word	0xc0000000, 4, 3, 0 /* GNU_PROPERTY_AARCH64_FEATURE_1_AND: BTI and PAC */
#endif

	.section .note.GNU-stack, "", %progbits
