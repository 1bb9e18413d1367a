package results

import (
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lock takes a lock that ends when the file is closed, however this process dies. Windows keeps readers
// out of what is locked, so it is a byte far past the end.
func lock(file *os.File) error {
	where := windows.Overlapped{OffsetHigh: math.MaxInt32}
	err := windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &where)
	if err == windows.ERROR_LOCK_VIOLATION {
		return ErrLocked
	}
	return err
}
