package gpu_test

import (
	"slices"
	"testing"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
)

func TestAGateHoldsKernelsBackWithNoReadBack(t *testing.T) {
	d := gputest.Device(t)
	gate, own := d.NewGate(), d.Scope()
	defer gate.Release()
	defer own.Close()
	// Each size is new to the gate in the first round, and known in the others.
	for _, open := range []bool{true, false, true} {
		gate.Set(open)
		for _, cells := range [][]int{{3, 5}, {70, 40}, {9, 20, 17}} {
			when := own.Field(cells, 1)
			unless := own.Copy(when.Upload(slices.Repeat([]float32{1}, when.Len())))
			before := d.Traffic()
			gate.When(func() { when.Clear() })
			gate.Unless(func() { unless.Clear() })
			if n := d.Traffic().Since(before).ReadBacks; n != 0 {
				t.Errorf("%d read-backs", n)
			}
			if !open {
				when, unless = unless, when
			}
			if slices.Max(when.Download()) != 0 || slices.Min(unless.Download()) != 1 || gate.IsOpen() != open {
				t.Errorf("on %v with the gate open %v, the wrong kernel ran", cells, open)
			}
		}
	}
}

func TestDownloadsArriveInTurnAndInBatches(t *testing.T) {
	d := gputest.Device(t)
	const fields = 107
	var q gpu.Downloads
	kinds := []*gpu.Field{d.Field([]int{5, 7}, 2), d.Field([]int{3, 4, 5}, 3)}
	arrived, before := make([]int, len(kinds)), d.Traffic()
	for i := range fields {
		for kind, f := range kinds {
			want := make([]float32, f.Len())
			for j := range want {
				want[j] = float32(1000*i + j)
			}
			q.Add(f.Upload(want), func(got []float32) {
				if arrived[kind]++; arrived[kind] != i+1 || !slices.Equal(got, want) {
					t.Errorf("field %d of kind %d came as number %d, with %v", i, kind, arrived[kind]-1, got)
				}
			})
		}
	}
	q.Flush()
	if n := d.Traffic().Since(before).ReadBacks; !slices.Equal(arrived, []int{fields, fields}) || n > fields/7 {
		t.Errorf("%v arrived, in %d read-backs", arrived, n)
	}
	for range 40 {
		q.Add(kinds[0], func([]float32) { t.Error("a field that was dropped arrived") })
	}
	q.Drop()
	q.Flush()
	for _, f := range kinds {
		f.Release()
	}
}

func TestAQueueKeepsItsOrderAcrossKindsOfField(t *testing.T) {
	d := gputest.Device(t)
	const pieces = 200
	var q gpu.Queue
	common, rare := d.Field([]int{2, 1}, 1), d.Field([]int{1, 1}, 2)
	defer common.Release()
	defer rare.Release()
	done, before := 0, d.Traffic()
	for i := range pieces {
		want, fields := [][]float32{{float32(i), 1}}, []*gpu.Field{common.Upload([]float32{float32(i), 1})}
		if i%90 == 3 {
			want, fields = append(want, []float32{2, float32(i)}), append(fields, rare.Upload([]float32{2, float32(i)}))
		}
		q.Add(func(got [][]float32) {
			if done++; done != i+1 || !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("piece %d was done as number %d, with %v", i, done-1, got)
			}
		}, fields...)
		if i-done > 60 {
			t.Fatalf("%d pieces are waiting", i-done)
		}
	}
	q.Flush()
	if n := d.Traffic().Since(before).ReadBacks; done != pieces || n > pieces/3 {
		t.Errorf("%d were done, in %d read-backs", done, n)
	}
	q.Add(func([][]float32) { t.Error("work that was dropped was done") }, common)
	q.Drop()
	q.Flush()
}
