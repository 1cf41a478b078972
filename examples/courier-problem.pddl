; Any attempt may fail, so there is a strong cyclic plan but no strong one.
(define (problem across-the-ford)
  (:domain courier)
  (:objects bank farm - place letter - parcel)
  (:init
    (at depot)
    (lies letter depot)
    (road depot bank)
    (road bank depot)
    (ford bank farm)
    (ford farm bank))
  (:goal (lies letter farm)))
