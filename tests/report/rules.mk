$(addprefix $(BUILD)/tests/report/test_,text page files): $(call objects,tests/report/samples.c)
