//go:build unix && !linux

package child

import (
	"os"
	"syscall"
)

func dieWithParent(*syscall.SysProcAttr) {}

func memoryFile() *os.File { return nil }
