// Inheritance and dynamic dispatch: `doubled` calls whichever `area` the object has.
class Shape {
  Shape() { skip }
  int area() { return 0 }
  int doubled() { int a; a := this.area(); return a + a }
}
class Rectangle extends Shape {
  int width; int height;
  Rectangle(int w, int h) { this.width := w; this.height := h }
  int area() { return this.width * this.height }
}
class Square extends Rectangle {
  Square(int side) { super(side, side) }
}
{
  Shape s; int small; int large;
  s := new Square(3);
  small := s.doubled();
  s := new Rectangle(4, 5);
  large := s.doubled()
}

// Result:
//   large = 40
//   s = #2
//   small = 18
//   #1 = Square{height=3, width=3}
//   #2 = Rectangle{height=5, width=4}
