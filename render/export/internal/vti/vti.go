// Package vti writes VTK's XML images, and the collections that make a series of them.
package vti

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Image is one array of cell data.
type Image struct {
	Name       string
	Cells      []int      // x, y(, z)
	Origin     [3]float64 // the grid's lower corner
	Spacing    float64
	Time       float64
	Components int
	Vector     bool      // the components are x, y and z
	Values     []float32 // components fastest, then x
}

// Write writes a .vti file. Its data is in base64, so that it is well-formed XML.
func Write(w io.Writer, m Image) error {
	var cells [3]int
	copy(cells[:], m.Cells)
	role := "Scalars"
	if m.Vector {
		role = "Vectors"
	}
	var name strings.Builder
	if err := xml.EscapeText(&name, []byte(m.Name)); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="%[1]s" Origin="%[7]s" Spacing="%[2]v %[2]v %[2]v">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">%[3]s</DataArray>
    </FieldData>
    <Piece Extent="%[1]s">
      <CellData %[4]s="%[5]s">
        <DataArray type="Float32" Name="%[5]s" NumberOfComponents="%[6]d" format="binary">`,
		fmt.Sprintf("0 %d 0 %d 0 %d", cells[0], cells[1], cells[2]), m.Spacing, seconds(m.Time), role, name.String(), m.Components,
		fmt.Sprint(m.Origin[0], m.Origin[1], m.Origin[2]))
	if err == nil {
		err = writeData(w, m.Values)
	}
	if err == nil {
		_, err = io.WriteString(w, "</DataArray>\n      </CellData>\n    </Piece>\n  </ImageData>\n</VTKFile>\n")
	}
	return err
}

func writeData(w io.Writer, values []float32) error {
	text := base64.NewEncoder(base64.StdEncoding, w)
	if err := binary.Write(text, binary.LittleEndian, uint64(4*len(values))); err != nil {
		return err
	}
	for part := range slices.Chunk(values, 1<<13) {
		if err := binary.Write(text, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return text.Close()
}

// Entry is one file of a series, named from the collection's folder.
type Entry struct {
	Time float64
	File string
}

// WriteCollection writes a .pvd file.
func WriteCollection(w io.Writer, entries []Entry) error {
	type dataSet struct {
		Time string `xml:"timestep,attr"`
		File string `xml:"file,attr"`
	}
	document := struct {
		XMLName  xml.Name  `xml:"VTKFile"`
		Type     string    `xml:"type,attr"`
		Version  string    `xml:"version,attr"`
		DataSets []dataSet `xml:"Collection>DataSet"`
	}{Type: "Collection", Version: "0.1"}
	for _, e := range entries {
		document.DataSets = append(document.DataSets, dataSet{seconds(e.Time), e.File})
	}
	text, err := xml.MarshalIndent(document, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

// seconds rounds away the noise of step × dt.
func seconds(time float64) string { return fmt.Sprintf("%.12g", time) }
