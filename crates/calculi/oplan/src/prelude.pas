program oplan;
{$mode objfpc}{$Q+}{$B-}
{$ifdef windows}{$maxstacksize 1073741824}{$endif}
uses {$ifdef linux}BaseUnix,{$endif} SysUtils;

procedure stop(const answer: string; status: Integer);
begin
  WriteLn(answer);
  Halt(status)
end;

{ Arithmetic is done in functions, so that the compiler folds no overflow away. }
function s(a: Int64): Int64; begin s := a + 1 end;
function add(a, b: Int64): Int64; begin add := a + b end;
function sub(a, b: Int64): Int64; begin sub := a - b end;
function mul(a, b: Int64): Int64; begin mul := a * b end;

function quotient(a, b: Int64): Int64;
begin
  if b = 0 then stop('undefined', 1);
  if b = -1 then quotient := mul(a, b) else quotient := a div b
end;

function remainder(a, b: Int64): Int64;
begin
  if b = 0 then stop('undefined', 1);
  if b = -1 then remainder := 0 else remainder := a mod b
end;

function position(w, m: Int64): Int64;
begin
  if (w < 1) or (w > m) then stop('undefined', 1);
  position := w
end;

{ Pascal evaluates operands in any order. In a condition, this takes one of them first. }
function keep(out place: Int64; value: Int64): Boolean;
begin
  place := value;
  keep := True
end;

procedure allow_deep_recursion;
{$ifdef linux}
var limit: TRLimit;
begin
  if (FpGetRLimit(RLIMIT_STACK, @limit) <> 0) or (limit.rlim_cur >= 1 shl 30) then Exit;
  if limit.rlim_max > 1 shl 30 then limit.rlim_cur := 1 shl 30 else limit.rlim_cur := limit.rlim_max;
  FpSetRLimit(RLIMIT_STACK, @limit)
end;
{$else}
begin end;
{$endif}
