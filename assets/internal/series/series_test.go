package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestNaturalOrder(t *testing.T) {
	want := []string{"a", "a01", "a1", "A2", "a2b3", "a2b10", "a10", "a99999999999999999999998", "a99999999999999999999999", "b0"}
	for i, a := range want {
		for _, b := range want[i+1:] {
			if natural(a, b) >= 0 || natural(b, a) <= 0 {
				t.Errorf("%s should come before %s", a, b)
			}
		}
	}
}

func shuffled(names string) Series {
	files := strings.Fields(names)
	slices.Reverse(files)
	return ordered(files)
}

func TestNamesGiveTheOrderAndTheTimes(t *testing.T) {
	for names, beats := range map[string]string{
		"t_0.9.png t_0.95.png t_1.0.png t_1.05.png t_1.1.png": "[0 1 2 3 4]",
		"0.05.png 0.1.png 0.15.png 0.25.png":                  "[0 1 2 4]",
		"t0.5s t1s t1.5s t2s":                                 "[0 1 2 3]",
		"t_0,9 t_0,95 t_1 t_1,05":                             "[0 1 2 3]",
		"t0p05 t0p1 t0p15":                                    "[0 1 2]",
		"t_-0.2 t_-0.1 t_0.0 t_0.1":                           "[0 1 2 3]",
		"f-1 f-2 f-3 f-10":                                    "[0 1 2 9]",
		"t_5e-05 t_0.0001 t_0.00015":                          "[0 1 2]",
		"t_0.000 t_0.033 t_0.067 t_0.133":                     "[0 1 2 4]",
		"v2.8.png v2.9.png v2.10.png v2.11.png":               "[0 1 2 3]",
		"v1.9 v1.10 v2.1 v2.2":                                "[0 1 2 3]",
		"s0 s10 s20 s40":                                      "[0 1 2 4]",
		"120040 120050 120100 120110":                         "[0 1 2 3]",
		"s.123456789012.000001 s.123456789012.000002":         "[0 1]",
		"12-00-58 12-00-59 12-01-00 12-01-58 12-01-59 13-0-0": "[0 1 2 3 4 5]",
		"first.png second.png third.png":                      "[0 1 2]",
		"DSC_0001.jpg DSC_0002.jpg IMG_9998.jpg IMG_9999.jpg": "[0 1 2 3]",
		"f1_t100.png f2_t133.png f3_t167.png f4_t200.png":     "[0 1 2 3]",
	} {
		s := shuffled(names)
		if strings.Join(s.Files, " ") != names || fmt.Sprint(s.Beats) != beats || s.Paired || s.Mixed != nil || len(s.Doubts) > 0 {
			t.Errorf("%s: got %+v", names, s)
		}
		var copies []string
		for _, ending := range s.Endings() {
			copies = append(copies, "shot.c8170ff92031"+ending)
		}
		if again := ordered(copies); fmt.Sprint(again.Beats) != beats {
			t.Errorf("%s: its copies have the beats %v", names, again.Beats)
		}
	}
}

func TestDoubleFramesArePaired(t *testing.T) {
	for _, names := range []string{
		"run_001_a.png run_001_b.png run_002_a.png run_002_b.png", "A001.tif B001.tif A002.tif B002.tif",
		"tank9a.bmp tank9b.bmp tank10a.bmp tank10b.bmp", "Run01.LA.TIF Run01.LB.TIF Run02.LA.TIF Run02.LB.TIF",
		"frameA_0.95 frameB_0.95 frameA_1.0 frameB_1.0", "s.ab1.00.frame_a s.ab1.00.frame_b",
	} {
		if s := shuffled(names); strings.Join(s.Files, " ") != names || !s.Paired || s.Mixed != nil {
			t.Errorf("%s: got %+v", names, s)
		}
	}
}

func TestSeveralSeriesAreNamed(t *testing.T) {
	for names, want := range map[string]string{
		"img_001_cam1 img_001_cam2 img_002_cam1 img_002_cam2":     "img_*_cam1 and img_*_cam2",
		"cam1_01 cam1_02 cam2_01 cam2_02":                         "cam1_* and cam2_*",
		"c0_01 c0_02 c0_03 c1_01 c1_02 c1_03":                     "c0_* and c1_*",
		"camA_1 camA_2 camB_1 camB_2":                             "camA_* and camB_*",
		"left1 left2 left3 right2 right3":                         "left* and right*",
		"1.png 2.png 1.jpg 2.jpg":                                 "*.jpg and *.png",
		"01_0 01_1 02_0 02_1 03_0 03_1":                           "*_0 and *_1",
		"1_c1_a 1_c1_b 1_c2_a 1_c2_b 2_c1_a 2_c1_b 2_c2_a 2_c2_b": "*_c1_a and *_c2_a",
	} {
		if err := shuffled(names).Mixed; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", names, err, want)
		}
	}
}

func TestOddNamesAreDoubted(t *testing.T) {
	for names, want := range map[string]string{
		"f1 f2 f3 mask": "mask is not named like", "f1 f2 f3 f100 f101": "leap from f3 to f100", "t0.1 t0.17 t0.3 t0.32": "unevenly",
	} {
		if s := shuffled(names); !strings.Contains(strings.Join(s.Doubts, ""), want) || s.Beats[len(s.Beats)-1] != len(s.Files)-1 {
			t.Errorf("%s: got %+v, want %q", names, s, want)
		}
	}
}
