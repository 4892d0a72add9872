package lsl

import "syscall"

type socket = syscall.Handle
