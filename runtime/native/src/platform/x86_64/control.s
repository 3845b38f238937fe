// The ways into and out of compiled code, and the return to saved frames.

// Takes the machine, and gives it the result in rsi as if a frame had returned it.
.p2align 4
curry_entry curry_enter
    push rbp
    push rbx
    push r12
    push r13
    push r14
    push r15
    push rax
    mov r15, rdi
    mov [r15 + {system}], rsp
    mov rdx, rsi
    mov rsp, [r15 + {top}]
    pop rbp
    mov rax, [r15 + {heap}]
    mov rcx, rdx
    ret

// Takes the route in eax, other than `Route::Return`.
.p2align 4
curry_entry curry_route
    mov rdi, [r15 + {heap}]
    mov rsi, rdx
    cmp eax, {evaluate_above_job}
    jb curry_fail
    ja 2f
    mov r11, [r15 + {evaluate}]
3:
    add rsp, 8
    call r11
// A call above a job's frame returns here.
curry_entry curry_job
    mov rdi, rax
    mov rsi, rcx
    pop rdx
    pop rcx
    pop r8
    pop r9
    pop rbp
    jmp {do_job}
2:
    cmp eax, {resume}
    jne 4f
    pop r11
    mov rax, rdi
    mov rcx, rdx
    movsd xmm0, [r15 + {float}]
    mov r10d, 8
    jmp curry_call_at_bottom
4:
    mov rdx, [r15 + {arguments}]
    mov rcx, [r15 + {arguments} + 8]
    mov r8, [r15 + {arguments} + 16]
    mov r9, [r15 + {arguments} + 24]
    mov r11, [r15 + {target}]
    cmp eax, {call_above_job}
    je 3b
    cmp eax, {jump}
    ja 6f
    je 5f
    add rsp, 8
    xor r10d, r10d
    jmp curry_call_at_bottom
5:
    jmp r11
6:
    mov rsp, [r15 + {system}]
    pop rax
    pop r15
    pop r14
    pop r13
    pop r12
    pop rbx
    pop rbp
    ret

// Copies the saved frame in r8, which goes on at r11, back to the stack if it is compiled code's.
.p2align 6
curry_saved_frame:
    lea r9, [rip + curry_job]
    cmp r11, r9
    je curry_saved_job
curry_saved_code:
    mov r9, [r8 - {object} + 8]
    mov [r15 + {continuation}], r9
    inc qword ptr [r15 + {clones}]
// It counts as work, or a long way back that allocates nothing would never come to a poll.
    add rax, 8
    mov rbp, [r15 + {base}]
    mov r10d, 8
    mov edx, [r8 - {object} + 4]
    cmp edx, 4
    jne 3f
    mov rdx, [r8 - {object} + 24]
    mov rsi, [r8 - {object} + 32]
    lea rsp, [rbp - 16]
    mov [rbp - 16], rdx
    mov [rbp - 8], rsi
curry_call_at_bottom:
    call 2f
// The bottom frame returns here.
curry_entry curry_underflow
    mov r8, [r15 + {continuation}]
// Returns to the saved frames from r8 on.
curry_saved:
    mov r11, [r8 - {object} + 16]
    cmp r11, [r15 + {update}]
    jne curry_saved_frame
// Does the saved update in r8, if it gives a suspended call a value that depends on the running alternative.
curry_saved_update:
    mov rsi, [r8 - {object} + 32]
    mov r10, [r15 + {level}]
    cmp r10, [r15 + {depth}]
    jne curry_saved_slowly
    test cl, 7
    jz curry_saved_slowly
    test sil, 7
    jnz curry_saved_slowly
    mov rdx, [rsi]
    test dl, {stamp_and_kind} & 0xFF
    jnz curry_saved_slowly
    curry_write
    mov r8, [r8 - {object} + 8]
    jmp curry_saved
2:
    add rsp, r10
    jmp r11
// The frame has another size than the commonest.
3:
    mov rsp, rbp
    sub edx, 2
    jz curry_call_at_bottom
4:
    push qword ptr [r8 - {object} + 16 + 8 * rdx]
    push qword ptr [r8 - {object} + 8 + 8 * rdx]
    sub edx, 2
    jnz 4b
    jmp curry_call_at_bottom
// Does the job of the saved frame in r8.
curry_saved_job:
    mov r9, [r8 - {object} + 8]
    mov [r15 + {continuation}], r9
    mov rbp, [r15 + {base}]
    lea rsp, [rbp + 8]
    mov rdi, rax
    mov rsi, rcx
    mov rdx, [r8 - {object} + 24]
    mov rcx, [r8 - {object} + 32]
    mov r9, [r8 - {object} + 48]
    mov r8, [r8 - {object} + 40]
    jmp {do_job}
curry_saved_slowly:
    mov [r15 + {continuation}], r8
    mov rdi, rax
    mov rsi, rcx
    movsd [r15 + {float}], xmm0
    sub rsp, 8
    jmp {take_saved_frame}

// A frame that the collector has marked returns here, and its true return address is kept aside.
.p2align 4
curry_entry curry_mark
    mov r11, [r15 + {marks}]
    sub r11, 16
    mov [r15 + {marks}], r11
    cmp qword ptr [r11 + 8], 0
    je 2f
    jmp [r11]
// The mark asks for a poll.
2:
    push qword ptr [r11]
    mov rdi, rax
    mov rsi, rcx
    jmp {poll_with}

// Keeps every register that compiled code may use, and calls Rust on the machine's stack.
.p2align 4
curry_entry curry_arithmetic
    push rbp
    mov rbp, rsp
    .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    push \register
    .endr
    sub rsp, 136
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd [rsp + 8 * \number], xmm\number
    .endr
    mov [r15 + {heap}], rdi
    mov rdi, r15
    mov r9, [rbp]
    call {arithmetic}
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd xmm\number, [rsp + 8 * \number]
    .endr
    add rsp, 136
    .irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
    pop \register
    .endr
    pop rbp

    ret
