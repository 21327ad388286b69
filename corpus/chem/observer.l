// A call-back: the auditor calls into the account while the account is still busy with `deposit`.
class Account {
  int balance; Auditor auditor;
  Account(Auditor auditor) { this.auditor := auditor }
  int read() { return this.balance }
  void deposit(int amount) { this.balance := this.balance + amount; this.auditor.notify(this) }
}
class Auditor {
  int highest;
  Auditor() { skip }
  void notify(Account account) {
    int seen;
    seen := account.read();
    if seen > this.highest then { this.highest := seen } else { skip }
  }
}
{
  Auditor auditor; Account account;
  auditor := new Auditor();
  account := new Account(auditor);
  account.deposit(70);
  account.deposit(-20)
}

// Result:
//   account = #2
//   auditor = #1
//   #1 = Auditor{highest=70}
//   #2 = Account{auditor=#1, balance=50}
