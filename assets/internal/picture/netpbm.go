package picture

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"regexp"
	"strconv"
)

var netpbmMark = regexp.MustCompile(`^P(?:[1-6]\s+[#0-9]|7\n)`)

// netpbm is the header of a PBM, PGM, PPM or PAM image.
type netpbm struct {
	kind                           byte // the digit after the P
	width, height, channels, white int
}

// ReadNetpbm reads the next PBM, PGM, PPM or PAM image of a stream. It returns io.EOF when there is none.
func ReadNetpbm(stream *bufio.Reader) (*Picture, error) {
	if _, err := nextPrinted(stream); err != nil {
		return nil, err
	}
	_ = stream.UnreadByte() // One was just read.
	img, err := decodeNetpbm(stream)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("it is cut short")
	} else if err != nil {
		return nil, err
	}
	return New(img), nil
}

// nextPrinted skips white space and comments.
func nextPrinted(stream *bufio.Reader) (byte, error) {
	for inComment := false; ; {
		c, err := stream.ReadByte()
		if inComment = c == '#' || inComment && c != '\n' && c != '\r'; err != nil || c > ' ' && !inComment {
			return c, err
		}
	}
}

// nextWord also takes the one white space that ends the word. Any more are pixels.
func nextWord(stream *bufio.Reader) (string, error) {
	c, err := nextPrinted(stream)
	var word []byte
	for ; err == nil && c > ' ' && len(word) < 64; c, err = stream.ReadByte() {
		word = append(word, c)
	}
	if len(word) > 0 {
		err = nil
	}
	return string(word), err
}

func nextNumber(stream *bufio.Reader) (int, error) {
	word, err := nextWord(stream)
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseUint(word, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", word)
	}
	return int(n), nil
}

func readNetpbmHeader(stream *bufio.Reader) (h netpbm, err error) {
	word, err := nextWord(stream)
	if len(word) != 2 || word[0] != 'P' || word[1] < '1' || word[1] > '7' {
		return h, errors.Join(err, errors.New("an image does not start with P1 to P7"))
	}
	h = netpbm{kind: word[1], channels: 1, white: 1}
	numbers := []*int{&h.width, &h.height, &h.white}
	switch h.kind {
	case '1', '4':
		numbers = numbers[:2]
	case '3', '6':
		h.channels = 3
	case '7':
		numbers = nil
		named := map[string]*int{"WIDTH": &h.width, "HEIGHT": &h.height, "DEPTH": &h.channels, "MAXVAL": &h.white}
		for word != "ENDHDR" && err == nil {
			if word, err = nextWord(stream); named[word] != nil {
				*named[word], err = nextNumber(stream)
			}
		}
	}
	for i := 0; i < len(numbers) && err == nil; i++ {
		*numbers[i], err = nextNumber(stream)
	}
	if err == nil && (h.white < 1 || h.white > math.MaxUint16 || h.channels < 1 || h.channels > 4) {
		err = fmt.Errorf("it has %d channels that go up to %d", h.channels, h.white)
	}
	return h, err
}

func netpbmConfig(r io.Reader) (image.Config, error) {
	h, err := readNetpbmHeader(bufio.NewReader(r))
	return image.Config{Width: h.width, Height: h.height}, err
}

func decodeNetpbm(r io.Reader) (image.Image, error) {
	stream, ok := r.(*bufio.Reader)
	if !ok {
		stream = bufio.NewReader(r)
	}
	h, err := readNetpbmHeader(stream)
	if err == nil {
		err = CheckSize(h.width, h.height)
	}
	if err != nil {
		return nil, err
	}
	img := &netpbmImage{netpbm: h}
	switch count := h.width * h.height * h.channels; {
	case h.kind <= '3':
		err = img.readText(stream, count)
	case h.kind == '4':
		img.raster, err = readBytes(stream, (h.width+7)/8*h.height)
	case h.white > math.MaxUint8:
		img.raster, err = readBytes(stream, 2*count)
	default:
		img.raster, err = readBytes(stream, count)
	}
	return img, err
}

// readBytes grows with what is really there, whatever a header has promised.
func readBytes(r io.Reader, count int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(count)))
	if err == nil && len(data) < count {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

// netpbmImage keeps the samples as the binary forms have them.
type netpbmImage struct {
	netpbm
	raster []byte
}

func (m *netpbmImage) readText(stream *bufio.Reader, count int) error {
	for range count {
		var (
			value int
			err   error
		)
		if m.kind == '1' { // Its digits need no spaces, and 1 is black.
			var digit byte
			digit, err = nextPrinted(stream)
			value = int(^digit & 1)
		} else {
			value, err = nextNumber(stream)
		}
		if err != nil {
			return err
		}
		if value = min(value, m.white); m.white > math.MaxUint8 {
			m.raster = append(m.raster, byte(value>>8))
		}
		m.raster = append(m.raster, byte(value))
	}
	return nil
}

func (m *netpbmImage) Bounds() image.Rectangle { return image.Rect(0, 0, m.width, m.height) }

func (m *netpbmImage) ColorModel() color.Model {
	if m.white > math.MaxUint8 {
		return color.RGBA64Model
	}
	return color.RGBAModel
}

func (m *netpbmImage) At(x, y int) color.Color { return m.RGBA64At(x, y) }

func (m *netpbmImage) RGBA64At(x, y int) color.RGBA64 {
	levels := [4]uint32{3: math.MaxUint16}
	for c := range m.channels {
		levels[c] = uint32(min(m.sample(x, y, c), m.white)) * math.MaxUint16 / uint32(m.white)
	}
	if m.channels == 2 {
		levels[3] = levels[1]
	}
	if m.channels <= 2 {
		levels[1], levels[2] = levels[0], levels[0]
	}
	seen := func(c int) uint16 { return uint16(levels[c] * levels[3] / math.MaxUint16) }
	return color.RGBA64{R: seen(0), G: seen(1), B: seen(2), A: uint16(levels[3])}
}

func (m *netpbmImage) sample(x, y, channel int) int {
	switch at := (y*m.width+x)*m.channels + channel; {
	case m.kind == '4':
		return int(^m.raster[y*((m.width+7)/8)+x/8] >> (7 - x%8) & 1)
	case m.white > math.MaxUint8:
		return int(m.raster[2*at])<<8 | int(m.raster[2*at+1])
	default:
		return int(m.raster[at])
	}
}
