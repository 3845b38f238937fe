// The commonest cases of choice and failure.

// The common case of `Machine::choose`: saves the frames, opens a level, and returns 0 as `capture_and_stay` says.
.p2align 5
curry_entry curry_choose
    cmp byte ptr [r15 + {special}], 0
    jne {choose_slowly}
    mov rax, [r15 + {marks}]
    cmp rax, [r15 + {marks_start}]
    jne {choose_slowly}
    mov r9, [r15 + {search}]
    mov rax, [r9 + {length}]
    cmp rax, [r9 + {capacity}]
    je {choose_slowly}
    inc rax
    mov [r9 + {length}], rax
    lea r8, [rdi + {object}]
    lea r9, [rip + curry_underflow]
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
    lea rax, [rip + curry_update_once]
// After a choice, the update of a node that is needed once would serve nobody.
7:
    mov r11, [rdx + 8]
    lea rsi, [rdx + 16]
    mov rdx, [rdx]
    cmp r11, rax
    je 7b
    cmp r11, r9
    jne 2b
    mov rax, [r15 + {continuation}]
    mov [r10 + 8], rax
    movabs rax, {next_level}
    add rax, [r15 + {highest}]
    mov [r15 + {highest}], rax
    mov [r15 + {depth}], rax
    mov [r15 + {level}], rax
    mov rsi, [r15 + {log}]
    add rsi, {choice_size}
    mov [r15 + {log}], rsi
    mov [rsi + {choice_level}], rax
    mov eax, {none}
    mov [rsi], rax
    mov [rsi + {choice_shared}], rax
    mov [rsi + {choice_variable}], rax
    mov [rsi + {choice_patterns}], rax
    mov [rsi + {choice_continuation}], r8
    mov rax, [r15 + {threads}]
    mov [rsi + {choice_threads}], rax
    mov qword ptr [rsi + {choice_next}], {one}
    inc qword ptr [r15 + {choices}]
    mov rax, rdi
    mov ecx, {zero}
    sub rdi, r8
    cmp rdi, {few_frames}
    ja 5f
6:
    ret
5:
    mov rdx, [r8 - {object} + 8]
    mov [r15 + {continuation}], rdx
    cmp r9, [rbp + 8]
    je 6b
    mov [rbp + 8], r9
    pop r11
    mov r10d, 8
    jmp curry_call_at_bottom

// The common case of `Machine::fail`: backtracks into the second side of a choice that compiled code has made.
.p2align 5
curry_entry curry_fail
    cmp rdi, [r15 + {limit}]
    jae {fail_slowly}
    cmp byte ptr [r15 + {special}], 0
    jne {fail_slowly}
    mov r9, [r15 + {search}]
    mov rax, [r9 + {length}]
    cmp rax, [r9 + {closed}]
    je {fail_slowly}
    mov rsi, [r15 + {log}]
    cmp qword ptr [rsi + {choice_patterns}], {none}
    jne {fail_slowly}
    dec rax
    mov [r9 + {length}], rax
    dec rax
    cmp rax, [r9 + {unchanged}]
    cmovae rax, [r9 + {unchanged}]
    mov [r9 + {unchanged}], rax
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
    movabs rax, -{next_level}
    add rax, [rsi + {choice_level}]
    mov [r15 + {highest}], rax
    mov r8, [rsi + {choice_continuation}]
    mov rcx, [rsi + {choice_next}]
    mov rax, [rsi + {choice_threads}]
    mov [r15 + {threads}], rax
    sub rsi, {choice_size}
    mov [r15 + {log}], rsi
    mov rax, [rsi + {choice_level}]
    mov [r15 + {depth}], rax
    mov [r15 + {level}], rax
    mov qword ptr [r15 + {marked_at}], -1
    mov rax, [r15 + {marks_start}]
    mov [r15 + {marks}], rax
    inc qword ptr [r15 + {failures}]
    mov rax, rdi
    mov r11, [r8 - {object} + 16]
    jmp curry_saved_code
