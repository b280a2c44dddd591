\ Six jobs go to the machines a to f, one to each. The variable cut_a is 1 if the job cut goes
\ to machine a, and its factor in the objective is how many minutes the job takes there.
Minimize
 minutes:
     29 cut_a + 18 cut_b + 33 cut_c + 21 cut_d + 35 cut_e + 32 cut_f
   + 40 drill_a + 36 drill_b + 33 drill_c + 30 drill_d + 39 drill_e + 26 drill_f
   + 10 weld_a + 36 weld_b + 24 weld_c + 34 weld_d + 40 weld_e + 17 weld_f
   + 30 sand_a + 11 sand_b + 38 sand_c + 15 sand_d + 13 sand_e + 21 sand_f
   + 25 paint_a + 37 paint_b + 17 paint_c + 22 paint_d + 27 paint_e + 13 paint_f
   + 28 pack_a + 17 pack_b + 10 pack_c + 33 pack_d + 16 pack_e + 23 pack_f
Subject To
 job_cut: cut_a + cut_b + cut_c + cut_d + cut_e + cut_f = 1
 job_drill: drill_a + drill_b + drill_c + drill_d + drill_e + drill_f = 1
 job_weld: weld_a + weld_b + weld_c + weld_d + weld_e + weld_f = 1
 job_sand: sand_a + sand_b + sand_c + sand_d + sand_e + sand_f = 1
 job_paint: paint_a + paint_b + paint_c + paint_d + paint_e + paint_f = 1
 job_pack: pack_a + pack_b + pack_c + pack_d + pack_e + pack_f = 1
 machine_a: cut_a + drill_a + weld_a + sand_a + paint_a + pack_a <= 1
 machine_b: cut_b + drill_b + weld_b + sand_b + paint_b + pack_b <= 1
 machine_c: cut_c + drill_c + weld_c + sand_c + paint_c + pack_c <= 1
 machine_d: cut_d + drill_d + weld_d + sand_d + paint_d + pack_d <= 1
 machine_e: cut_e + drill_e + weld_e + sand_e + paint_e + pack_e <= 1
 machine_f: cut_f + drill_f + weld_f + sand_f + paint_f + pack_f <= 1
Binary
 cut_a cut_b cut_c cut_d cut_e cut_f
 drill_a drill_b drill_c drill_d drill_e drill_f
 weld_a weld_b weld_c weld_d weld_e weld_f
 sand_a sand_b sand_c sand_d sand_e sand_f
 paint_a paint_b paint_c paint_d paint_e paint_f
 pack_a pack_b pack_c pack_d pack_e pack_f
End
