//go:build !amd64 || purego

package bitslice

var onlyPortable = []kernel{portable}

// kernels returns the kernels that this processor runs, narrowest first.
func kernels() []kernel { return onlyPortable }
