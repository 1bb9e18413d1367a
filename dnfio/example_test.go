package dnfio_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"dnfcheck/dnfio"
	"dnfcheck/formula"
)

func ExampleRead() {
	const text = `.i 3
.o 1
.ilb key brake park
.ob start
11- 1
1-1 1
.e
`
	file, err := dnfio.Read(context.Background(), strings.NewReader(text), "car.pla", dnfio.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(file.Format, file.OutputName(0))
	dnfio.WriteExpression(os.Stdout, file.Function(0).(*formula.DNF), file.VarName)
	// Output:
	// pla start
	// (key & brake) |
	// (key & park)
}
