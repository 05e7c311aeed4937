//go:build !nogui

package ui

import (
	"fmt"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/ui/internal/studio"
)

const cardLabelEms = 5

// cardLines pairs each heading of the example's card with its text.
func (w *window) cardLines() [][2]string {
	c := w.Card
	return [][2]string{{"Shows", c.Shows}, {"Press", c.Press}, {"Look for", c.Look}, {"Try", c.Try}}
}

func (w *window) cardHeight(width float32) float32 {
	height := em(1.1)
	for _, line := range w.cardLines() {
		height += paragraphHeight(line[1], width-em(cardLabelEms+4)) + em(0.15)
	}
	return height
}

func (w *window) cardPanel() {
	if imgui.BeginChildStrV("card", vec(share(1)-em(2.1), 0), 0, 0) {
		imgui.PushStyleVarY(imgui.StyleVarItemSpacing, em(0.15))
		for _, line := range w.cardLines() {
			w.strong(1, func() { label(brightColor, line[0]) })
			imgui.SameLineV(em(cardLabelEms), 0)
			paragraph(textColor, line[1])
		}
		imgui.PopStyleVar()
	}
	imgui.EndChild()
	imgui.SameLine()
	if button("×", em(1.6), "Hide the card. The key C brings it back.") {
		w.cardHidden = true
	}
}

const captionSize = 1.15

// lessonHeight has room for the longest caption, so that the panes keep their size.
func (w *window) lessonHeight(width float32) (height float32) {
	w.strong(captionSize, func() {
		for phase := studio.Forward; phase <= studio.Update; phase++ {
			height = max(height, paragraphHeight(w.Lesson.Caption(phase), width-em(1.5)))
		}
	})
	return height + em(4)
}

func (w *window) lessonPanel() {
	l := w.Lesson
	width := share(6)
	enabledIf(l.Ready, func() {
		for phase := studio.Forward; phase <= studio.Update; phase++ {
			if lit(l.Ready && l.Phase == phase, fmt.Sprintf("%d  %v", phase+1, phase), vec(width, 0)) {
				w.GoTo(phase)
			}
			imgui.SameLine()
		}
		if button("Next", width, "Show the iteration that follows this one.") {
			w.NextLesson()
		}
	})
	imgui.SameLine()
	if button("Close", width, "Go back to the scene, which the slow motion has not changed.") {
		w.EndLesson()
	}
	imgui.ProgressBarV(float32(l.Progress), vec(-1, em(0.25)), " ")
	w.strong(captionSize, func() { paragraph(textColor, l.Caption(l.Phase)) })
}
