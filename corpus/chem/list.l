// A loop builds a linked list, and a recursive method adds it up.
class Node {
  int value; Node next;
  Node(int value, Node next) { this.value := value; this.next := next }
  int sum() {
    int rest;
    if this.next = null then { skip } else { rest := this.next.sum() };
    return this.value + rest
  }
}
{
  Node head; int i; int total;
  while i < 3 do { i := i + 1; head := new Node(i * i, head) };
  total := head.sum()
}

// Result:
//   head = #3
//   i = 3
//   total = 14
//   #1 = Node{next=null, value=1}
//   #2 = Node{next=#1, value=4}
//   #3 = Node{next=#2, value=9}
