//go:build unix

package results

import (
	"os"

	"golang.org/x/sys/unix"
)

// lock takes a lock that ends when the file is closed, however this process dies.
func lock(file *os.File) error {
	err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if err == unix.EWOULDBLOCK {
		return ErrLocked
	}
	return err
}
