package corpus

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
)

// ShardOf returns the shard, from 1 to n, that a file belongs to. It depends on the file's base
// name and size alone: not on where the files are mounted, nor on which others there are.
// Machines that run different releases must agree on it, so it never changes.
func ShardOf(path string, n int) int {
	var size int64
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", size, filepath.Base(path)))
	return int(binary.BigEndian.Uint64(sum[:])%uint64(n)) + 1
}
