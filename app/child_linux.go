package app

import "syscall"

// dieWithParent keeps a killed sweep from leaving a solve that holds its folder.
func dieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
