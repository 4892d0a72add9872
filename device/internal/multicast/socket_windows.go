package multicast

import "syscall"

type socket = syscall.Handle
