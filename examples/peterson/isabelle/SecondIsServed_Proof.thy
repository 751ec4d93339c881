theory SecondIsServed_Proof
  imports FirstIsServed_Proof
begin

context Peterson
begin

theorem SecondIsServed_holds: "SecondIsServed"
  unfolding SecondIsServed_def by (intro allI impI served) (simp_all add: PROCESSES_def)

end

end
