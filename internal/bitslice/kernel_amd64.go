//go:build !purego

package bitslice

import "golang.org/x/sys/cpu"

var allKernels = []kernel{
	portable,
	{"avx2", 4, transposeAVX2, executeAVX2},
	{"avx512", 8, transposeAVX512, executeAVX512},
}

// kernels returns the kernels that this processor runs, narrowest first.
func kernels() []kernel {
	switch {
	case !cpu.X86.HasAVX2:
		return allKernels[:1]
	case !cpu.X86.HasAVX512F:
		return allKernels[:2]
	}
	return allKernels
}

//go:noescape
func transposeAVX2(block []uint64)

//go:noescape
func transposeAVX512(block []uint64)

//go:noescape
func executeAVX2(runs []run, code []uint32, slots, alive []uint64)

//go:noescape
func executeAVX512(runs []run, code []uint32, slots, alive []uint64)
