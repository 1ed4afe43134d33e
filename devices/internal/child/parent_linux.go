package child

import "syscall"

// dieWithParent ends the program even if tristim is killed.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
