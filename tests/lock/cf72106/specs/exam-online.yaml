same_as: exam
title: Science on screen
delivery: computer
