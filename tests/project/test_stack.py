from texstudio.project.stack import Revision


def test_a_revision_tells_the_boxes_since_an_earlier_one_for_as_long_as_it_holds_them():
    boxes = tuple((slice(top, top + 1), slice(0, 1)) for top in range(6000))
    first = Revision(object())
    middle = first.after(boxes[:5990])
    last = middle.after(boxes[5990:])
    assert last.boxes_since(last) == ()
    assert last.boxes_since(middle) == boxes[5990:]
    assert last.boxes_since(first) is None
    assert first.boxes_since(Revision(object())) is None
