// The commonest cases of choice, narrowing and failure. No register but r15 holds anything over a call of these.

// Leaves for `slowly` unless a choice is just a push.
.macro curry_push_choice slowly
    cmp byte ptr [r15 + {special}], 0
    jne \slowly
    mov rax, [r15 + {marks}]
    cmp rax, [r15 + {marks_start}]
    jne \slowly
    mov r9, [r15 + {search}]
    mov rax, [r9 + {length}]
    cmp rax, [r9 + {room}]
    jae \slowly
    mov rcx, [r15 + {distance}]
    cmp rcx, [r15 + {horizon}]
    jae \slowly
    inc rax
    mov [r9 + {length}], rax
.endm

// Saves the frames, and opens the pushed choice of the variable in rbx and the patterns in r12. The first saved frame is
// then in r8, and the bytes of the stack in r14.
.macro curry_open
    lea r8, [rdi + {object}]
    lea r9, [rip + curry_underflow]
    lea r13, [rip + curry_update_once]
    mov r11, [rsp]
    lea rsi, [rsp + 8]
    mov rdx, rbp
// Saves the frame from rsi up to its link in rdx, which goes on at r11.
2:
    sub rsi, rdx
    mov r10, rdi
    mov eax, 16
    sub rax, rsi
    lea rdi, [rdi + rax + 8]
    shl rax, 29
    add rax, {frame}
    mov [r10], rax
    mov [r10 + 16], r11
    test rsi, rsi
    jz 4f
3:
    mov rax, [rdx + rsi]
    mov rcx, [rdx + rsi + 8]
    mov [rdi + rsi], rax
    mov [rdi + rsi + 8], rcx
    add rsi, 16
    jnz 3b
4:
    lea rax, [rdi + {object}]
    mov [r10 + 8], rax
// After a choice, the update of a node that is needed once would serve nobody.
5:
    mov r11, [rdx + 8]
    lea rsi, [rdx + 16]
    mov rdx, [rdx]
    cmp r11, r13
    je 5b
    cmp r11, r9
    jne 2b
    mov rax, [r15 + {continuation}]
    mov [r10 + 8], rax
    movabs r10, {next_level}
    add r10, [r15 + {highest}]
    mov [r15 + {highest}], r10
    mov [r15 + {depth}], r10
    mov [r15 + {level}], r10
    mov rsi, [r15 + {log}]
    add rsi, {choice_size}
    mov [r15 + {log}], rsi
    mov [rsi + {choice_level}], r10
    mov qword ptr [rsi], {none}
    mov qword ptr [rsi + {choice_shared}], {none}
    mov [rsi + {choice_variable}], rbx
    mov [rsi + {choice_patterns}], r12
    mov [rsi + {choice_continuation}], r8
    movups xmm1, [r15 + {threads}]
    movups [rsi + {choice_threads}], xmm1
    mov rax, [r15 + {distance}]
    add rax, {one} - {zero}
    mov [r15 + {distance}], rax
    mov [rsi + {choice_distance}], rax
    mov qword ptr [rsi + {choice_next}], {one}
    inc qword ptr [r15 + {choices}]
    mov r14, [r15 + {base}]
    sub r14, rsp
.endm

// Binds the variable in rbx, at the depth in r10, to the pattern in rcx with new variables for its fields. The heap
// pointer goes from rdi to rax, and the value is then in rcx.
.macro curry_bind
    cmp cl, {immediate}
    jne 3f
    mov edx, ecx
    shr edx, {payload}
    mov rsi, [r15 + {shapes}]
    mov edx, [rsi + 8 * rdx]
    test edx, edx
    jz 3f
    add ecx, {constructor} - {immediate}
    mov [rdi], rcx
    lea rcx, [rdi + {data}]
    lea rsi, [rdi + 8]
    lea rdi, [rsi + 8 * rdx]
    lea r9, [r10 + {variable}]
2:
    mov [rsi], rdi
    mov [rdi], r9
    add rsi, 8
    add rdi, 8
    dec edx
    jnz 2b
3:
    mov rax, rdi
    mov rsi, rbx
    mov rdx, [rsi]
    curry_write
.endm

// Closes the top choice, whose log rsi points to, of the search in r9. The depth is then in r10.
.macro curry_close
    dec qword ptr [r9 + {length}]
    movabs r10, -{next_level}
    add r10, [rsi + {choice_level}]
    mov [r15 + {highest}], r10
    sub rsi, {choice_size}
    mov [r15 + {log}], rsi
    mov r10, [rsi + {choice_level}]
    mov [r15 + {depth}], r10
    mov [r15 + {level}], r10
.endm

// Prepares to run the alternative of the top choice, whose continuation is then in r8.
.macro curry_take
    mov rax, [r9 + {length}]
    sub rax, 2
    cmp rax, [r9 + {unchanged}]
    cmovae rax, [r9 + {unchanged}]
    mov [r9 + {unchanged}], rax
    mov r8, [rsi + {choice_continuation}]
    movups xmm1, [rsi + {choice_threads}]
    movups [r15 + {threads}], xmm1
    mov rax, [rsi + {choice_distance}]
    mov [r15 + {distance}], rax
    inc qword ptr [r9 + {search_failures}]
    mov qword ptr [r15 + {marked_at}], -1
    mov rax, [r15 + {marks_start}]
    mov [r15 + {marks}], rax
    inc qword ptr [r15 + {failures}]
.endm

// The common case of `Machine::choose`.
.p2align 5
curry_entry curry_choose
    curry_push_choice {choose_slowly}
    mov ebx, {none}
    mov r12d, ebx
    curry_open
    mov rax, rdi
    mov ecx, {zero}
// Returns to the top frame. A few more stay on the stack, since returning to them is cheaper than copying them back; the
// next choice saves them again.
curry_stay:
    cmp r14, {few_frames}
    ja 5f
6:
    ret
5:
    mov rdx, [r8 - {object} + 8]
    mov [r15 + {continuation}], rdx
    lea r9, [rip + curry_underflow]
    cmp r9, [rbp + 8]
    je 6b
    mov [rbp + 8], r9
    pop r11
    mov r10d, 8
    jmp curry_call_at_bottom

// The common case of `Machine::narrow`: the variable is the search's own, and no thread waits for it.
.p2align 5
curry_entry curry_narrow
    mov rax, [rsi]
    cmp al, {variable}
    jne {narrow_slowly}
    mov r9, [r15 + {search}]
    cmp rax, [r9 + {search_base}]
    jb {narrow_slowly}
    mov rbx, rsi
    mov r12, rdx
    xor r14d, r14d
    mov r10, [r15 + {depth}]
    mov [r15 + {level}], r10
    cmp dword ptr [rdx - {object} + 4], 1
    je 6f
    curry_push_choice {narrow_slowly}
    curry_open
6:
    mov rcx, [r12 - {object} + 8]
    curry_bind
    jmp curry_stay

// The common case of `Machine::fail`: backtracks into the next alternative of the top choice.
.p2align 5
curry_entry curry_fail
    cmp rdi, [r15 + {limit}]
    jae {fail_slowly}
    cmp byte ptr [r15 + {special}], 0
    jne {fail_slowly}
    cmp qword ptr [r15 + {borrowers}], {none}
    jne {fail_slowly}
    mov r9, [r15 + {search}]
    mov rax, [r9 + {length}]
    cmp rax, [r9 + {closed}]
    je {fail_slowly}
    mov rsi, [r15 + {log}]
    mov rdx, [rsi]
    cmp rdx, {none}
    je 3f
2:
    mov rax, [rdx - {object} + 8]
    mov rcx, [rdx - {object} + 32]
    mov rdx, [rdx - {object} + 24]
    mov [rax], rcx
    cmp rdx, {none}
    jne 2b
3:
    mov r12, [rsi + {choice_patterns}]
    cmp r12, {none}
    jne 4f
    curry_take
    mov rcx, [rsi + {choice_next}]
    curry_close
    mov rax, rdi
    mov r11, [r8 - {object} + 16]
    jmp curry_saved_code
// The choice narrows a variable. It stays open until its last pattern.
4:
    mov [rsi], rdx
    mov rbx, [rsi + {choice_variable}]
    test bl, 7
    jnz {fail_slowly}
    cmp byte ptr [rbx], {variable}
    jne {fail_slowly}
    curry_take
    mov rdx, [rsi + {choice_next}]
    shr edx, 1
    mov rcx, [r12 - {object} + 8 + 8 * rdx]
    inc edx
    cmp edx, [r12 - {object} + 4]
    je 5f
    add qword ptr [rsi + {choice_next}], {one} - {zero}
    add qword ptr [rsi + {choice_distance}], {one} - {zero}
    add qword ptr [r15 + {distance}], {one} - {zero}
    mov r10, [rsi + {choice_level}]
    mov [r15 + {highest}], r10
    mov [r15 + {level}], r10
    inc qword ptr [r15 + {choices}]
    jmp 6f
5:
    curry_close
6:
    curry_bind
    mov rbp, [r15 + {base}]
    lea rsp, [rbp + 16]
    jmp curry_saved
