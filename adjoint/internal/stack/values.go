package stack

// Values is a stack's contents, on the host.
type Values struct {
	Shape
	Data []float32
}

// Zeros returns values of a shape.
func Zeros(shape Shape) Values { return Values{shape, make([]float32, Lanes*shape.Texels())} }

// Slot returns the data from a slot's first value on. Its values are Lanes apart, a part after a part.
func (v Values) Slot(slot int) []float32 {
	group := Lanes * v.Parts * v.Box.Count()
	return v.Data[slot/Lanes*group:][:group][slot%Lanes:]
}

// Set gives a slot its parts.
func (v Values) Set(slot int, parts [][]float32) {
	data, cells := v.Slot(slot), v.Box.Count()
	for part, values := range parts {
		for cell, value := range values[:cells] {
			data[Lanes*(part*cells+cell)] = value
		}
	}
}

// Get returns a slot's parts.
func (v Values) Get(slot int) (parts [][]float32) {
	data, cells := v.Slot(slot), v.Box.Count()
	for part := range v.Parts {
		values := make([]float32, cells)
		for cell := range values {
			values[cell] = data[Lanes*(part*cells+cell)]
		}
		parts = append(parts, values)
	}
	return parts
}

// Total is the sum of all the values.
func (v Values) Total() (sum float64) {
	for _, value := range v.Data {
		sum += float64(value)
	}
	return sum
}

// TotalOf is the sum of a slot's values.
func (v Values) TotalOf(slot int) (sum float64) {
	data := v.Slot(slot)
	for i := 0; i < len(data); i += Lanes {
		sum += float64(data[i])
	}
	return sum
}
