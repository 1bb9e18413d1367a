package bitslice

// kernels returns the kernels that this processor runs, narrowest first.
func kernels() []kernel { return onlyPortable }

var onlyPortable = []kernel{portable}
