package plan

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"
)

var t0 = time.Now()

func debug(m *model, p candidate) {
	if os.Getenv("DBG") != "" {
		fmt.Fprintf(os.Stderr, "plan %.2fs %v %v modes %v loss %.5f pen %.5f\n", time.Since(t0).Seconds(), m.box, m.fine, m.counts, p.loss, penalty*floats.Dot(p.x, p.x))
	}
}

func K(name string, v float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return v
}
